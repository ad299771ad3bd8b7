/** A memory that keeps to AXI and to nothing else: each channel stalls each handshake at random. It checks that the master keeps to AXI too. */
import { range } from "../../../rtl-model/support/basics/numbers.js";
import { expectEqual, expectThat } from "../../kit/expectations.js";
import type { Harness } from "../../kit/harness.js";
import type { Port } from "../../kit/port.js";
import { BURST, type Layout } from "../support/memory-layout.js";

const PAGE_BYTES = 4096;

export interface Burst {
  readonly line: number;
  readonly beats: number;
  readonly user?: number;
}

interface Channel {
  /** The chance that it takes part in a handshake in a cycle. */
  readonly pace: number;
  readonly requested: Burst[];
  readonly reads: { line: number; last: boolean }[];
  readonly addresses: number[];
  readonly data: number[][][];
  showsData: boolean;
  /** By handshake: what was offered in the last cycle and not taken. */
  readonly waiting: Map<string, number[][]>;
}

/** It serves whichever of the read and write ports the module has. Call `drive` and then `sample` in every cycle. */
export class AxiMemory {
  readonly channels: readonly Channel[];
  /** The words of each channel's beats, by `line x channels + channel`. Those never written are random. */
  private readonly beats = new Map<number, number[]>();
  private readonly ports: ReadonlySet<string>;

  constructor(
    private readonly harness: Harness,
    private readonly layout: Layout,
    private readonly prefix = "",
  ) {
    this.ports = new Set(harness.simulator.paths);
    const mostStalls = harness.random.pick([0, 0.3, 0.8]);
    this.channels = range(layout.channels).map(() => ({
      pace: 1 - harness.random.float(0, 1) * mostStalls,
      ...{ requested: [], reads: [], addresses: [], data: [], showsData: false, waiting: new Map() },
    }));
  }

  get isIdle(): boolean {
    return this.channels.every(({ reads, addresses, data }) => reads.length + addresses.length + data.length === 0);
  }

  wordsOfLine(line: number): number[] {
    return this.channels.flatMap((_, index) => this.beat(line, index));
  }

  /** For a module that has no port to ask through. */
  request({ line, beats }: Burst, channels = this.channels): void {
    const reads = range(beats).map((beat) => ({ line: line + beat, last: beat === beats - 1 }));
    for (const channel of channels) channel.reads.push(...reads);
  }

  drive(): void {
    const { channels } = this;
    const { random } = this.harness;
    const acts = ({ pace }: Channel): boolean => random.chance(pace);
    for (const name of ["arready", "awready", "wready"]) this.pin(`${name}_i`)?.set(channels.map(acts).map(Number));
    this.pin("bvalid_i")?.set(channels.map((channel, index) => Number(acts(channel) && this.write(channel, index))));
    if (!this.pin("rvalid_i")) return;
    for (const channel of channels) channel.showsData ||= channel.reads.length > 0 && acts(channel);
    const junk = range(this.layout.portBytes / 4).map(() => random.word());
    this.pin("rvalid_i")!.set(channels.map(({ showsData }) => Number(showsData)));
    this.pin("rlast_i")!.set(channels.map(({ showsData, reads }) => Number(showsData ? reads[0].last : junk[0] & 1)));
    this.pin("rdata_i")!.set(
      channels.flatMap(({ showsData, reads }, k) => (showsData ? this.beat(reads[0].line, k) : junk)),
    );
  }

  sample(): void {
    this.pin("rready_o")
      ?.numbers()
      .forEach((ready, index) => {
        const channel = this.channels[index];
        if (ready && channel.showsData) channel.showsData = !channel.reads.shift();
      });
    this.handshake("ar", ["araddr", "arlen", "aruser"], (channel, [[address], [length], [user]]) => {
      const burst = { line: this.lineOf(address, length + 1), beats: length + 1, user };
      channel.requested.push(burst);
      if (this.pin("rvalid_i")) this.request(burst, [channel]);
    });
    this.handshake("aw", ["awaddr"], ({ addresses }, [[address]]) => addresses.push(this.lineOf(address, 1)));
    this.handshake("w", ["wdata", "wstrb"], ({ data }, payload) => data.push(payload));
  }

  private handshake(name: string, fields: string[], take: (channel: Channel, payload: number[][]) => unknown): void {
    const valids = this.pin(`${name}valid_o`)?.numbers();
    if (!valids) return;
    const readies = this.pin(`${name}ready_i`)!.numbers();
    const payload = valids.includes(1) ? fields.map((field) => this.pin(`${field}_o`)!.numbers()) : [];
    this.channels.forEach((channel, index) => {
      const before = channel.waiting.get(name);
      if (before) {
        expectThat(`AXI: ${name}valid of channel ${index} holds until ${name}ready`, valids[index] === 1);
        expectEqual(`AXI: ${fields.join(", ")} while channel ${index} is not ready`, payload, before);
      }
      channel.waiting.delete(name);
      if (valids[index] && readies[index]) take(channel, payload);
      else if (valids[index]) channel.waiting.set(name, payload);
    });
  }

  private lineOf(address: number, beats: number): number {
    const { portBytes, channelBytes } = this.layout;
    const burst = `AXI: the burst of ${beats} at ${address}`;
    expectThat(`${burst} is aligned and no longer than ${BURST}`, address % portBytes === 0 && beats <= BURST);
    expectThat(`${burst} stays within 4 KiB`, (address % PAGE_BYTES) + beats * portBytes <= PAGE_BYTES);
    expectThat(`${burst} lies in the memory`, address + beats * portBytes <= channelBytes);
    return address / portBytes;
  }

  /** A write takes effect only as it is answered, so a read that does not wait for that gets old data. */
  private write({ addresses, data }: Channel, index: number): boolean {
    if (addresses.length === 0 || data.length === 0) return false;
    const [held, [words, strobes]] = [this.beat(addresses.shift()!, index), data.shift()!];
    words.forEach((word, place) => {
      const mask = range(4).reduce((bits, byte) => bits | (strobes[4 * place + byte] * (0xff << (8 * byte))), 0);
      held[place] = ((held[place] & ~mask) | (word & mask)) >>> 0;
    });
    return true;
  }

  private beat(line: number, channel: number): number[] {
    const { channels, portBytes } = this.layout;
    const place = line * channels + channel;
    if (!this.beats.has(place)) {
      this.beats.set(
        place,
        range(portBytes / 4).map(() => this.harness.random.word()),
      );
    }
    return this.beats.get(place)!;
  }

  private pin(name: string): Port | undefined {
    return this.ports.has(this.prefix + name) ? this.harness.dut[this.prefix + name] : undefined;
  }
}
