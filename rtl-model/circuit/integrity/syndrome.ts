/** The extended Hamming syndrome of spec/registers/checksums.ts, as logic. */
import {
  bit,
  bits,
  defineModule,
  joinLanes,
  mux,
  repack,
  type Signal,
  type SignalType,
  vector,
} from "../../toolchain/hdl/index.js";
import { SYNDROME_BITS } from "../../spec/registers/checksums.js";

export const SYNDROME = bits(SYNDROME_BITS);

export interface SyndromeParameters {
  /** Its lanes are a power of two. */
  readonly word: SignalType;
  /** Bits from one lane's address to the next: the lanes' width, rounded up to a power of two. */
  readonly slot: number;
  readonly latency: number;
}

export function syndromeType({ word, slot }: Omit<SyndromeParameters, "latency">): SignalType {
  return bits(1 + Math.log2(word.lanes * slot));
}

/** From this many lanes on, they are first summed as the rows and the columns of a square, which takes less logic. */
const FEWEST_LANES_FOR_SQUARE = 64;
/** Four inputs make half a LUT. */
const RADIX = 4;

/** Picking lanes before casting them keeps the compiler from sharing the cast with the MACs, which would slow them. */
function pickBits(signal: Signal, count: number, sourceOf: (lane: number) => number): Signal {
  const picked = signal.pickLanes(count, sourceOf);
  return picked.type.kind === "bits" ? picked : picked.reinterpret(bits(picked.type.width));
}

/** Sums neighbouring lanes, or those that lie far apart, until `lanes` are left. */
function folded(signal: Signal, lanes: number, which: "neighbours" | "apart"): Signal {
  if (signal.type.lanes === lanes) return signal;
  const radix = Math.min(RADIX, signal.type.lanes / lanes);
  const count = signal.type.lanes / radix;
  const parts = Array.from({ length: radix }, (_, part) =>
    pickBits(signal, count, (lane) => (which === "apart" ? part * count + lane : radix * lane + part)),
  );
  const sum = parts.reduce((a, b) => a.xor(b));
  return folded(sum, lanes, which);
}

/** Lane 0 is the sum of all lanes, and lane k that of the lanes whose index has its k-th highest bit set. */
function sumsByIndexBit(signal: Signal): Signal {
  const { lanes } = signal.type;
  if (lanes === 1) return pickBits(signal, 1, () => 0);
  if (lanes >= FEWEST_LANES_FOR_SQUARE) {
    const columns = 2 ** Math.ceil(Math.log2(lanes) / 2);
    const high = sumsByIndexBit(folded(signal, lanes / columns, "neighbours"));
    const low = sumsByIndexBit(folded(signal, columns, "apart"));
    return joinLanes(high, low.lanes(1, low.type.lanes - 1));
  }
  // Each level folds every group in half, and adds the first group's upper half as a new group.
  let groups = signal;
  for (let count = 1, half = lanes / 2; half >= 1; count++, half /= 2) {
    const halves = (wanted: number, from: number): Signal =>
      pickBits(groups, wanted * half, (lane) => 2 * lane - (lane % half) + from);
    groups = joinLanes(halves(count, 0).xor(halves(count, half)), halves(1, half));
  }
  return groups;
}

/** The exclusive or, over the bits of a word that are 1, of 1 + twice the bit's address. */
function syndromeOf(word: Signal, slot: number): Signal {
  const { lanes, width: wordWidth } = word.type;
  const groups = sumsByIndexBit(word);
  const [laneLevels, bitLevels] = [Math.log2(lanes), Math.log2(slot)];

  // Each bit of the syndrome is the parity of some bits of one of those sums.
  const count = 1 + bitLevels + laneLevels;
  const hasAddressBit = (level: number): number =>
    Array.from({ length: wordWidth }, (_, place) => ((place >> level) & 1) * 2 ** place).reduce((a, b) => a + b);
  const masks = Array.from({ length: count }, (_, k) =>
    k > 0 && k <= bitLevels ? hasAddressBit(k - 1) : 2 ** wordWidth - 1,
  );
  let sums = groups.pickLanes(count, (k) => (k <= bitLevels ? 0 : count - k)).and(count > 1 ? masks : masks[0]);
  for (let width = slot / 2; width >= 1; width /= 2) {
    sums = sums.truncate(bits(width)).xor(sums.shr(width).truncate(bits(width)));
  }
  return repack(sums.reinterpret(bit), bits(count));
}

/** The extended Hamming syndrome of a word a clock. */
export const Syndrome = defineModule(
  "syndrome",
  {
    latency: "any",
    inputs: ({ word }: SyndromeParameters) => ({ word_i: word }),
  },
  (m, { slot, latency }, { word_i }) => ({
    syndrome_o: m.output("syndrome_o", syndromeOf(word_i, slot).delay(latency)),
  }),
);

/** The same of a descriptor's eight words, without a clock, since the ring checks a descriptor in one. */
export const DescriptorSyndrome = defineModule(
  "descriptor_syndrome",
  { latency: "fixed", inputs: () => ({ word_i: vector(8, bits(32)) }) },
  (m, _: void, { word_i }) => ({ syndrome_o: m.output("syndrome_o", syndromeOf(word_i, 32)) }),
);

/** The syndrome of the same bits when they lie `place` words further on, lane by lane. */
export function moved(syndrome: Signal, place: Signal, width: number = SYNDROME_BITS): Signal {
  const shifted = place.truncate(bits(width)).shl(syndrome.type.width);
  return syndrome.extend(bits(width)).or(mux(syndrome.bit(0), shifted, 0));
}
