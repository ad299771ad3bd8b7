import { type Mmio, Registers } from "../../rtl-model/spec/registers/accessors.js";
import { nextSignature } from "../../rtl-model/spec/registers/checksums.js";
import { ALL_ONES, REGISTERS } from "../../rtl-model/spec/registers/register-map.js";
import { DriverError } from "../errors.js";

class SigningMmio implements Mmio {
  signature = 0;

  constructor(private readonly mmio: Mmio) {}

  /** All ones would pass for `done`, and for any other flag. */
  readMmio64(offset: number): bigint {
    const word = this.mmio.readMmio64(offset);
    if (word === ALL_ONES) throw new DriverError("EXCEPTION", "the card does not answer: a register reads all ones");
    this.signature = nextSignature(this.signature, word);
    return word;
  }

  writeMmio64(offset: number, value: bigint): void {
    this.mmio.writeMmio64(offset, value);
    this.signature = nextSignature(this.signature, value);
  }
}

/** Registers whose traffic is signed as the card signs it. `verify` holds only if all traffic goes through them. */
export class CheckedRegisters extends Registers {
  private readonly signing: SigningMmio;

  constructor(mmio: Mmio) {
    const signing = new SigningMmio(mmio);
    super(signing);
    this.signing = signing;
  }

  /** Call when the card has been reset. */
  restart(): void {
    this.signing.signature = 0;
  }

  /** One read, which vouches for every write and reply since the reset. */
  verify(): void {
    const expected = BigInt(this.signing.signature);
    // The whole word: a flip in its unused half would put the two signatures out of step for the next job.
    if (this.signing.readMmio64(REGISTERS.mmioCheck.offset) === expected) return;
    throw new DriverError("CORRUPTED", "a register's write or reply was damaged, or the card has been reset");
  }
}
