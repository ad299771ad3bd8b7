/** The card's checksums in software, for the host that expects them and the fast engine that makes them. */
import { BEAT_WORDS } from "./dma-layout.js";

/** Holds 1 + twice the address of any bit on the card. */
export const SYNDROME_BITS = 36;
export const BEAT_SUM_BITS = 28;
/** Marsaglia's xorshift32: left, right, left. */
export const SIGNATURE_SHIFTS = [13, 17, 5] as const;

const BEAT_BITS = 32 * BEAT_WORDS;

/**
 * Of beats at their card addresses, taken in any order. The syndrome is an extended Hamming code's, so it changes
 * with any one, two or three flipped bits. The sum of the addresses changes with a missing or misplaced beat.
 */
export class DataChecksum {
  /** The sum of 1 + each beat's address. */
  beats = 0;
  private readonly columns = new Int32Array(BEAT_WORDS);
  private oddBeats = 0;

  /** The exclusive or, over all bits that are 1, of 1 + twice the bit's address. */
  get syndrome(): number {
    let withinBeat = 0;
    this.columns.forEach((column, word) => {
      for (let left = column; left !== 0; left &= left - 1) {
        withinBeat ^= 1 + 2 * (32 * word + 31 - Math.clz32(left & -left));
      }
    });
    return 2 * BEAT_BITS * this.oddBeats + withinBeat;
  }

  /** Adds `count` beats from `words[first]` on, of which only the bits in `mask` count. */
  add(beat: number, count: number, words: Uint32Array, first = 0, mask = -1): this {
    const { columns } = this;
    let { oddBeats, beats } = this;
    for (let at = first, end = beat + count; beat < end; beat++) {
      let all = 0;
      for (let word = 0; word < BEAT_WORDS; word++, at++) {
        const value = words[at] & mask;
        columns[word] ^= value;
        all ^= value;
      }
      oddBeats ^= beat & -parity(all);
      beats = (beats + beat + 1) & ((1 << BEAT_SUM_BITS) - 1);
    }
    this.oddBeats = oddBeats;
    this.beats = beats;
    return this;
  }

  /** Adds all that another has taken. */
  merge(other: DataChecksum): this {
    other.columns.forEach((column, word) => (this.columns[word] ^= column));
    this.oddBeats ^= other.oddBeats;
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
  return stirred(stirred(signature ^ Number(word & 0xffffffffn)) ^ Number(word >> 32n)) >>> 0;
}

function stirred(word: number): number {
  word ^= word << SIGNATURE_SHIFTS[0];
  word ^= word >>> SIGNATURE_SHIFTS[1];
  return word ^ (word << SIGNATURE_SHIFTS[2]);
}
