/** The host's half of the card's checks. docs/reference/faults.md says what each one catches. */
import type { CheckedRegisters } from "../../driver/device/checked-registers.js";
import type { Handle } from "../../driver/device/handle.js";
import type { Copy } from "../../driver/dma/dma-channel.js";
import { DriverError } from "../../driver/errors.js";
import { DataChecksum } from "../../rtl-model/spec/registers/checksums.js";
import { BEAT_BYTES, BEAT_WORDS } from "../../rtl-model/spec/registers/dma-layout.js";
import type { CoreClock } from "./core-clock.js";

/** The host drops a write without a word, and zeros could be spins. No 512 spins will spell this. */
const UNWRITTEN = Uint32Array.from({ length: BEAT_WORDS }, (_, word) => Math.imul(word + 1, 0x9e3779b9));

/** Far more than the way out to the units and back, with the stock modules. */
const SPARE_SWEEP_CYCLES = 1024;

export function checksumOf({ buffer, offset = 0, cardAddress, bytes }: Copy): DataChecksum {
  return new DataChecksum().add(cardAddress / BEAT_BYTES, bytes / BEAT_BYTES, buffer.words, offset / 4);
}

/** Call before a download. */
export function markUnwritten({ buffer, bytes }: Copy): void {
  for (let word = 0; word < bytes / 4; word += BEAT_WORDS) buffer.words.set(UNWRITTEN, word);
}

export function requireWritten({ buffer, bytes }: Copy): void {
  for (let first = 0; first < bytes / 4; first += BEAT_WORDS) {
    if (UNWRITTEN.every((mark, word) => buffer.words[first + word] === mark)) {
      throw new DriverError("CORRUPTED", "some of the spins never reached the host");
    }
  }
}

/** Each check throws `CORRUPTED` if it fails. Given nothing to expect, as in a rehearsal, it only takes its time. */
export class Checks {
  /** The handle's clocks spent in them so far. */
  cycles = 0;
  private copied = new DataChecksum();

  constructor(
    private readonly handle: Handle,
    private readonly registers: CheckedRegisters,
  ) {}

  /** Call when the card has been reset. */
  restart(): void {
    this.copied = new DataChecksum();
    this.registers.restart();
  }

  registerTraffic(): void {
    const started = this.handle.now;
    this.registers.verify();
    this.cycles += this.handle.now - started;
  }

  /** Call after every transfer, with the checksums of its copies as the host has them. */
  transfer(what: string, checksums: readonly DataChecksum[] | undefined): void {
    const started = this.handle.now;
    const { syndrome, beats } = this.registers.read("dmaCheck");
    this.cycles += this.handle.now - started;
    if (!checksums) return;
    for (const checksum of checksums) this.copied.merge(checksum);
    if (syndrome === this.copied.syndrome && beats === this.copied.beats) return;
    throw new DriverError("CORRUPTED", `the card's checksum of ${what} differs from the host's`);
  }

  /** In a ring, call after every start's end. */
  links(): void {
    const started = this.handle.now;
    const { damaged } = this.registers.read("ringStatus");
    this.cycles += this.handle.now - started;
    if (damaged) throw new DriverError("CORRUPTED", "positions from another card failed their check");
  }

  /** Call once the card has been told to read back J, which takes a clock for each of a unit's tiles. */
  async couplings(tiles: number, expected: DataChecksum | undefined, core: CoreClock, spareCycles = 0): Promise<void> {
    const { handle, registers } = this;
    const started = handle.now;
    handle.sleep(core.toHandle(tiles));
    let found = 0;
    const ended = (): boolean => {
      const { busy, syndrome } = registers.read("jCheck");
      found = syndrome;
      return busy === 0;
    };
    const timeoutCycles = core.timeout(SPARE_SWEEP_CYCLES + spareCycles) + handle.signallingCycles;
    await handle.wait(ended, { what: "the sweep of J", timeoutCycles });
    this.cycles += handle.now - started;
    if (!expected || found === expected.syndrome) return;
    throw new DriverError("CORRUPTED", "the checksum of J in the card's memory differs from the host's");
  }
}
