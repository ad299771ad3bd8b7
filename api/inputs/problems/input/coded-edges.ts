import { wordsPerRow } from "../../../../hal/matrix/bit-planes.js";
import { InputError } from "../../../../rtl-model/support/errors.js";
import { codedPairs, type CodedPairs } from "../coded-pairs.js";
import { listedPairs, pairCount, type PairWeights } from "../pairs.js";
import { addMirrorImage } from "./mirror.js";

/** From here on, a list of pairs takes hundreds of megabytes. */
export const MANY_PAIRS = 2 ** 24;
/** Up to this size, only weights of ±1 stay coded, whose sums are the same in any order. */
const LARGEST_LISTED = 16_384;
const CODES = 4;

/** Says why a list must be taken entry by entry after all. */
export class NotCodable extends InputError {}
const TWO_WEIGHTS = "a pair has two different weights";

/** Undirected edges with at most three different weights. It stands in for `Entries`, in two bits a pair. */
export class CodedEdges {
  length = 0;
  readonly #words: number;
  /** Each entry is where it was listed, until `merge` adds its mirror image. */
  readonly #planes: Int32Array[];
  readonly #levels = [0];
  readonly #diagonal: Float64Array;
  readonly #loops: number[] = [];
  #zeros = 0;
  #merged: PairWeights | undefined;

  constructor(private readonly size: number) {
    this.#words = wordsPerRow(size);
    this.#planes = [new Int32Array(size * this.#words)];
    this.#diagonal = new Float64Array(size);
  }

  add(row: number, column: number, weight: number, origin: number): void {
    this.length++;
    if (row === column) return this.#addLoop(row, weight, origin);
    if (weight === 0) return void this.#zeros++;
    const levels = this.#levels;
    let code = 1;
    while (code < levels.length && levels[code] !== weight) code++;
    if (code === levels.length) this.#addLevel(weight);
    const planes = this.#planes;
    const at = row * this.#words + (column >>> 5);
    let earlier = 0;
    for (let k = 0; k < planes.length; k++) {
      earlier |= ((planes[k][at] >>> column) & 1) << k;
      planes[k][at] |= ((code >>> k) & 1) << column;
    }
    if (earlier !== 0 && earlier !== code) throw new NotCodable(TWO_WEIGHTS);
  }

  diagonalOrigins(): number[] {
    return this.#loops;
  }

  countOffDiagonal(): number {
    return this.length - this.#loops.length - this.#zeros;
  }

  everyWeight(holds: (weight: number) => boolean): boolean {
    const offDiagonal = this.#levels.slice(this.#zeros > 0 ? 0 : 1);
    return offDiagonal.every(holds) && this.#diagonal.every((weight) => weight === 0 || holds(weight));
  }

  /** No entry may be added afterwards. */
  merge(): PairWeights {
    if (this.#merged) return this.#merged;
    const { size } = this;
    if (!addMirrorImage(this.#planes, size)) throw new NotCodable(TWO_WEIGHTS);
    const levels = Float64Array.from({ length: 2 ** this.#planes.length }, (_, code) => this.#levels[code] ?? 0);
    const pairs = narrowed(codedPairs({ size, planes: this.#planes.splice(0) }, levels, this.#diagonal));
    const mayStay = size > LARGEST_LISTED || levels.every((weight) => weight === 0 || Math.abs(weight) === 1);
    return (this.#merged = mayStay && pairCount(pairs) > MANY_PAIRS ? pairs : listedPairs(pairs));
  }

  #addLoop(node: number, weight: number, origin: number): void {
    if (this.#diagonal[node] !== 0 || weight === 0) throw new NotCodable("a self-loop is repeated or has no weight");
    this.#diagonal[node] = weight;
    this.#loops.push(origin);
  }

  #addLevel(weight: number): void {
    if (this.#levels.length === CODES) throw new NotCodable(`there are more than ${CODES - 1} different weights`);
    if (this.#levels.push(weight) === 3) this.#planes.push(new Int32Array(this.#planes[0].length));
  }
}

/** A complete graph with two weights needs only the plane that tells them apart. */
function narrowed(pairs: CodedPairs): CodedPairs {
  const { planes, levels, counts } = pairs;
  if (planes.length === 1 || counts[0] + counts[3] > 0) return pairs;
  return { ...pairs, planes: [planes[1]], levels: levels.slice(1, 3), counts: counts.slice(1, 3) };
}
