/** How VCD declares and spells one lane of each signal type. */
import { codeToFloat } from "../../support/numbers/floats.js";
import type { SignalType } from "../../support/numbers/types.js";
import { decodeLane } from "../../support/numbers/values.js";

export interface Encoding {
  /** The kind and size in `$var`. */
  readonly declaration: string;
  /** What follows the name there. */
  readonly range: string;
  /** A change of value, up to the identifier code, from the lane's words, the lowest first. */
  spell(words: readonly number[]): string;
}

const EXACT_BITS_IN_A_REAL = 53;

export function encodingOf(type: SignalType): Encoding {
  const { kind, width } = type;
  if (kind === "float") return real(([word]) => spellFloat(codeToFloat(type, word)));
  if (kind === "fixed" && width <= EXACT_BITS_IN_A_REAL) {
    return real(([low, high = 0]) => String(decodeLane(type, (BigInt(high) << 32n) | BigInt(low))));
  }
  if (width === 1) return { declaration: "wire 1", range: "", spell: ([low]) => String(low) };
  return {
    declaration: `${kind === "bits" ? "wire" : "integer"} ${width}`,
    range: ` [${width - 1}:0]`,
    spell: (words) => `b${binary(words)} `,
  };
}

/** GTKWave's string variables. A code with no name shows as its number. */
export function stateEncoding(states: readonly string[]): Encoding {
  return { declaration: "string 1", range: "", spell: ([code]) => `s${asToken(states[code] || String(code))} ` };
}

/** A name as one word of plain ASCII that no reader takes for a keyword, a bit range or a level of hierarchy. */
export function asToken(name: string): string {
  return name.replace(/[^\w+-]/gu, (character) => Buffer.from(character).toString("hex").replace(/../g, "%$&"));
}

function binary(words: readonly number[]): string {
  let top = words.length - 1;
  while (top > 0 && words[top] === 0) top--;
  let digits = words[top].toString(2);
  while (top > 0) digits += words[--top].toString(2).padStart(32, "0");
  return digits;
}

function real(spell: Encoding["spell"]): Encoding {
  return { declaration: "real 64", range: "", spell: (words) => `r${spell(words)} ` };
}

/** Few digits, but enough to round back to the same float32. */
function spellFloat(value: number): string {
  if (Number.isNaN(value)) return "nan";
  if (!Number.isFinite(value)) return value > 0 ? "inf" : "-inf";
  if (Object.is(value, -0)) return "-0";
  for (let digits = 6; ; digits++) {
    const rounded = Number(value.toPrecision(digits));
    if (Math.fround(rounded) === value) return String(rounded);
  }
}
