/** With `jBanks=2` the card holds two problems, and the host loads one while the core reads the other. */
import { roundUpToPowerOfTwo } from "../../support/basics/numbers.js";

/** J and h. */
export const PARTS = ["couplings", "fields"] as const;
export type Part = (typeof PARTS)[number];

/** A bank, 0 or 1, for each of J and h. */
export type Banks = Readonly<Record<Part, number>>;
export const FIRST_BANKS: Banks = { couplings: 0, fields: 0 };

export function hasBanks({ jBanks }: { readonly jBanks: number }): boolean {
  return jBanks === 2;
}

/** No chip holds a fraction of this, and beyond it a beat's address has no bit to spare for its bank. */
const MOST_BITS_OF_J = 2 ** 32;

type Settings = Readonly<Record<"jBanks" | "spins" | "jBits" | "fpgas", number> & { jMemory: string }>;

export function whyNoBanks({ jMemory, spins, jBits, fpgas }: Settings): string | undefined {
  if (jMemory !== "onchip") {
    return `with jMemory=${jMemory} an upload beside a run would share the memory's channels with it, which is not modelled; J can still stay there from job to job`;
  }
  return (spins ** 2 * roundUpToPowerOfTwo(jBits)) / fpgas > MOST_BITS_OF_J
    ? "a bank holds at most 512 MiB of J"
    : undefined;
}

export function couldHaveBanks(design: Settings): boolean {
  return !hasBanks(design) && whyNoBanks(design) === undefined;
}
