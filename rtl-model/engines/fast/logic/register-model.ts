import type { Design } from "../../../spec/design/design.js";
import type { MmioRequest } from "../../../board/pcie/packets.js";
import { type FieldValues, unpackRegister } from "../../../spec/registers/accessors.js";
import {
  type Field,
  type Latencies,
  type Register,
  type RegisterName,
  registersOf,
} from "../../../spec/registers/register-map.js";
import { allOnes } from "../../../support/basics/numbers.js";

function maskOf({ fields }: Register, access: Field["access"]): bigint {
  const chosen = Object.values(fields).filter((field) => field.access === access);
  return chosen.reduce((mask, { low, width }) => mask | (allOnes(width) << BigInt(low)), 0n);
}

/** The register file's storage, driven by the same map as the circuit's decoder. */
export class RegisterModel {
  private readonly stored = new Map<RegisterName, bigint>();
  /** The fabric asks for the same few at every access, and a ring has many fabrics. */
  private readonly unpacked = new Map<RegisterName, unknown>();
  private readonly byOffset: ReadonlyMap<number, readonly [RegisterName, Register]>;

  constructor(
    private readonly design: Design,
    private readonly latencies: Latencies,
  ) {
    this.byOffset = new Map(registersOf(design).map((entry) => [entry[1].offset, entry]));
  }

  /** The read-write and write-1-to-clear fields. */
  get<Name extends RegisterName>(name: Name): Readonly<FieldValues<Name>> {
    if (!this.unpacked.has(name)) this.unpacked.set(name, unpackRegister(name, this.stored.get(name) ?? 0n));
    return this.unpacked.get(name) as FieldValues<Name>;
  }

  /** Sets write-1-to-clear bits. */
  raise(name: RegisterName, bits: bigint): void {
    this.store(name, (this.stored.get(name) ?? 0n) | bits);
  }

  /** `readOnly` gives the bits that follow the hardware. */
  read({ offset }: MmioRequest, readOnly: (name: RegisterName) => bigint): bigint {
    const [name, register] = this.byOffset.get(offset - (offset % 8)) ?? [];
    if (!name || !register) return 0n;
    const constants = Object.values(register.fields).map(
      ({ value, low }) => BigInt(value?.(this.design, this.latencies) ?? 0) << BigInt(low),
    );
    return constants.reduce((word, bits) => word | bits, (this.stored.get(name) ?? 0n) | readOnly(name));
  }

  /** Returns the pulses that the write sets off, in their places. */
  write({ offset, bytes, value }: MmioRequest, locked: boolean): bigint {
    const [name, register] = this.byOffset.get(offset - (offset % 8)) ?? [];
    if (!name || !register || (locked && register.locked)) return 0n;
    const shift = BigInt(8 * (offset % 8));
    const data = value << shift;
    const replaced = maskOf(register, "read-write") & (((1n << BigInt(8 * bytes)) - 1n) << shift);
    const cleared = maskOf(register, "write-1-to-clear") & data;
    this.store(name, ((this.stored.get(name) ?? 0n) & ~replaced & ~cleared) | (data & replaced));
    return maskOf(register, "pulse") & data;
  }

  private store(name: RegisterName, word: bigint): void {
    this.stored.set(name, word);
    this.unpacked.delete(name);
  }
}
