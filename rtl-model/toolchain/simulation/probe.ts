import { refusedAt } from "../../support/errors.js";
import { type Node, pathOf } from "../netlist/netlist.js";
import { describeType, isWide, type SignalType } from "../../support/numbers/types.js";
import {
  decodeLane,
  encode,
  type Lanes,
  lanesToWords,
  type Value,
  wordsPerLane,
  wordsToLanes,
} from "../../support/numbers/values.js";

/** A window on one named signal in a running simulation. Inputs of the top module can also be set. */
export class Probe {
  readonly path: string;
  readonly type: SignalType;
  private readonly scratch: Uint32Array;
  /** Whole numbers below this are their own bits. */
  private readonly quickLimit: number;
  private readonly isOneWord: boolean;

  /** @internal */
  constructor(
    /** @internal */
    readonly node: Node,
    private readonly read: () => Uint32Array,
    private readonly write: ((words: Uint32Array) => void) | undefined,
  ) {
    this.path = pathOf(node);
    this.type = node.type;
    this.scratch = new Uint32Array(node.type.lanes * wordsPerLane(node.type));
    this.quickLimit = node.type.kind === "bits" && node.type.lanes === 1 ? 2 ** node.type.width : 0;
    this.isOneWord = this.quickLimit > 0 && node.type.width <= 32;
  }

  /** The value in this cycle: an array if the signal has several lanes, and bigint for integers over 53 bits. */
  get(): number | bigint | (number | bigint)[] {
    if (this.isOneWord) return this.read()[0];
    const lanes = this.raw().map((lane) => decodeLane(this.type, lane));
    return lanes.length === 1 ? lanes[0] : lanes;
  }

  /** The first lane as a number. */
  number(): number {
    if (this.type.kind !== "bits" || isWide(this.type)) return Number(decodeLane(this.type, this.raw()[0]));
    const words = this.read();
    return this.type.width <= 32 ? words[0] : words[0] + words[1] * 2 ** 32;
  }

  /** The bits of each lane. */
  raw(): Lanes {
    return wordsToLanes(this.type, this.read());
  }

  /** A copy of the bits, in as many 32-bit words a lane as its width needs, the lowest first. */
  words(): Uint32Array {
    return this.read().slice();
  }

  /** @internal As `words`, into an array of the right length. */
  wordsInto(target: Uint32Array): Uint32Array {
    target.set(this.read());
    return target;
  }

  /** Holds an input at a value until it is set again. A single value goes to every lane. */
  set(value: Value): void {
    if (typeof value === "number" && value >>> 0 === value && value < this.quickLimit) {
      this.scratch[0] = value;
      this.drive(this.scratch);
      return;
    }
    try {
      this.drive(lanesToWords(this.type, encode(this.type, value)));
    } catch (error) {
      throw refusedAt(this.path, error);
    }
  }

  /** Sets an input from bits laid out as `words` gives them. */
  setWords(words: Uint32Array): void {
    const [spare, step] = [this.type.width % 32, wordsPerLane(this.type)];
    let beyond = 0;
    if (spare !== 0) for (let top = step - 1; top < words.length; top += step) beyond |= words[top] >>> spare;
    if (words.length !== this.scratch.length || beyond !== 0) {
      throw new RangeError(`${this.path}: these ${words.length} words do not fit ${describeType(this.type)}`);
    }
    this.drive(words);
  }

  private drive(words: Uint32Array): void {
    if (!this.write) throw new TypeError(`${this.path} is not an input of the top module, so it cannot be set`);
    this.write(words);
  }
}
