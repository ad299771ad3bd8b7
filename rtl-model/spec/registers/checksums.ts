/** The card's checksums in software, for the host that expects them and the fast engine that makes them. */
import { lowestBit } from "../../support/basics/numbers.js";
import { BEAT_WORDS } from "./dma-layout.js";

/** Holds 1 + twice the address of any bit on the card, or within 4 GiB of J. */
export const SYNDROME_BITS = 36;
export const BEAT_SUM_BITS = 28;
/** Marsaglia's xorshift32: left, right, left. */
export const SIGNATURE_SHIFTS = [13, 17, 5] as const;

const BEAT_BITS = 32 * BEAT_WORDS;
const BEATS_AT_ONCE = 64;
const PLACE_BITS = Math.log2(BEAT_WORDS);

/**
 * Of beats at their card addresses, taken in any order. The syndrome is an extended Hamming code's, so it changes
 * with any one, two or three flipped bits. The sum of the addresses changes with a missing or misplaced beat.
 */
export class DataChecksum {
  /** The sum of 1 + each beat's address. */
  beats = 0;
  /**
   * All that the syndrome needs of the words: entry k is the exclusive or of those whose place in their beat has bit k
   * set, and the last entry that of all.
   */
  private readonly folds = new Int32Array(PLACE_BITS + 1);
  private oddBeats = 0;

  /** The exclusive or, over all bits that are 1, of 1 + twice the bit's address. */
  get syndrome(): number {
    let withinBeat = 0;
    for (let left = this.folds[PLACE_BITS]; left !== 0; left &= left - 1) {
      withinBeat ^= 1 + 2 * lowestBit(left);
    }
    for (let k = 0; k < PLACE_BITS; k++) withinBeat ^= parity(this.folds[k]) * 2 * (32 << k);
    return (2 * BEAT_BITS * this.oddBeats + withinBeat) % 2 ** SYNDROME_BITS;
  }

  /** Adds `count` beats from `words[first]` on, of which only the bits in `mask` count. */
  add(beat: number, count: number, words: Uint32Array, first = 0, mask = -1): this {
    // V8 optimises a function that is called often sooner, and better, than one long loop.
    for (let done = 0; done < count; done += BEATS_AT_ONCE) {
      this.addSome(beat + done, Math.min(BEATS_AT_ONCE, count - done), words, first + done * BEAT_WORDS, mask);
    }
    return this;
  }

  private addSome(beat: number, count: number, words: Uint32Array, first: number, mask: number): void {
    const { folds } = this;
    let { oddBeats, beats } = this;
    // Written out for a beat's 16 words, since all of a new J passes here at least twice.
    for (let at = first, end = beat + count; beat < end; beat++, at += BEAT_WORDS) {
      const upper0 = words[at + 2] ^ words[at + 3];
      const upper1 = words[at + 6] ^ words[at + 7];
      const upper2 = words[at + 10] ^ words[at + 11];
      const upper3 = words[at + 14] ^ words[at + 15];
      const quarter1 = words[at + 4] ^ words[at + 5] ^ upper1;
      const quarter2 = words[at + 8] ^ words[at + 9] ^ upper2;
      const quarter3 = words[at + 12] ^ words[at + 13] ^ upper3;
      const all = (words[at] ^ words[at + 1] ^ upper0 ^ quarter1 ^ quarter2 ^ quarter3) & mask;
      const lowOdd = words[at + 1] ^ words[at + 3] ^ words[at + 5] ^ words[at + 7];
      folds[0] ^= (lowOdd ^ words[at + 9] ^ words[at + 11] ^ words[at + 13] ^ words[at + 15]) & mask;
      folds[1] ^= (upper0 ^ upper1 ^ upper2 ^ upper3) & mask;
      folds[2] ^= (quarter1 ^ quarter3) & mask;
      folds[3] ^= (quarter2 ^ quarter3) & mask;
      folds[PLACE_BITS] ^= all;
      oddBeats ^= beat & -parity(all);
      beats = (beats + beat + 1) & ((1 << BEAT_SUM_BITS) - 1);
    }
    this.oddBeats = oddBeats;
    this.beats = beats;
  }

  /** Adds all that another has taken. For the syndrome, its beats may lie `further` on, which sets address bits that they lack. */
  merge(other: DataChecksum, further = 0): this {
    other.folds.forEach((fold, k) => (this.folds[k] ^= fold));
    this.oddBeats ^= other.oddBeats ^ (further & -parity(other.folds[PLACE_BITS]));
    this.beats = (this.beats + other.beats) % 2 ** BEAT_SUM_BITS;
    return this;
  }
}

function parity(word: number): number {
  word ^= word >>> 16;
  word ^= word >>> 8;
  word ^= word >>> 4;
  return (0x6996 >>> (word & 15)) & 1;
}

/** The signature after one more 64-bit word of MMIO. */
export function nextSignature(signature: number, word: bigint): number {
  return xorshift(xorshift(signature ^ Number(word & 0xffffffffn)) ^ Number(word >> 32n)) >>> 0;
}

function xorshift(word: number): number {
  word ^= word << SIGNATURE_SHIFTS[0];
  word ^= word >>> SIGNATURE_SHIFTS[1];
  return word ^ (word << SIGNATURE_SHIFTS[2]);
}
