import { refusedAt } from "../../rtl-model/support/errors.js";
import type { SignalType } from "../../rtl-model/support/numbers/types.js";
import { decodeLane, encode, type Value } from "../../rtl-model/support/numbers/values.js";
import type { Probe } from "../../rtl-model/toolchain/simulation/probe.js";
import { expectEqual } from "./expectations.js";
import type { ForceOptions, Forces } from "./force/forces.js";

/** An array if the signal has several lanes; bigint for integers over 53 bits. */
export type Reading = number | bigint | (number | bigint)[];

/** A named signal of the module under test. Only its inputs can be set. */
export class Port {
  readonly path: string;
  readonly type: SignalType;
  /** @internal Set whenever the bench reads it. */
  wasRead = false;

  /** @internal */
  constructor(
    private readonly probe: Probe,
    private readonly forces: Forces,
  ) {
    this.path = probe.path;
    this.type = probe.type;
  }

  /** The settled value in this cycle. */
  get(): Reading {
    this.wasRead = true;
    return this.probe.get();
  }

  /** The first lane. */
  number(): number {
    this.wasRead = true;
    return this.probe.number();
  }

  /** @internal For the kit's own look at a handshake. */
  get isHigh(): boolean {
    return this.probe.number() === 1;
  }

  /** Every lane, as an array even if there is only one. */
  numbers(): number[] {
    return [this.get()].flat().map(Number);
  }

  /** Holds an input at a value until it is set again. A single value goes to every lane. */
  set(value: Value): void {
    this.probe.set(value);
  }

  /** Overrides a `forceable` signal until `release`. A state register also takes a state's name. */
  force(value: Value | string, options: ForceOptions = {}): void {
    this.forces.force(this.probe, value, options);
  }

  /** A wire follows its driver again at once. A register keeps the forced value until it is next written. */
  release(options: ForceOptions = {}): void {
    this.forces.release(this.probe, options);
  }

  /** @internal The way cocotb drives a signal, which here would do nothing. */
  set value(_: unknown) {
    refuseAssignment(this.path);
  }

  /** Fails unless the signal has exactly these bits in this cycle. Floats are first rounded to its type. */
  expect(value: Value): void {
    expectEqual(this.path, this.get(), this.asRead(value), [this.path]);
  }

  /** @internal What `get` gives when the signal carries this value. */
  asRead(value: Value): Reading {
    try {
      const lanes = encode(this.type, value).map((lane) => decodeLane(this.type, lane));
      return lanes.length === 1 ? lanes[0] : lanes;
    } catch (error) {
      throw refusedAt(this.path, error);
    }
  }
}

export function refuseAssignment(path: string): never {
  throw new TypeError(`${path} cannot be assigned to; drive it with set(value)`);
}
