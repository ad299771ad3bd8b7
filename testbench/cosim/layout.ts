/** Signals side by side in 32-bit words, each starting a word and packed as its SystemVerilog vector is. */
import { type Node, pathOf } from "../../rtl-model/toolchain/netlist/netlist.js";
import { decodeLane, packed, wordsFor } from "../../rtl-model/support/numbers/values.js";
import type { Probe } from "../../rtl-model/toolchain/simulation/probe.js";

export interface Field {
  readonly node: Node;
  readonly firstWord: number;
  readonly bits: number;
}

export interface Difference {
  readonly signal: string;
  readonly expected: string;
  readonly actual: string;
}

export class Layout {
  readonly fields: Field[] = [];
  readonly words: number;

  /** The signals start after `spareWords`. */
  constructor(nodes: readonly Node[], spareWords = 0) {
    let firstWord = spareWords;
    for (const node of nodes) {
      const bits = node.type.lanes * node.type.width;
      this.fields.push({ node, firstWord, bits });
      firstWord += wordsFor(bits);
    }
    this.words = Math.max(1, firstWord);
  }

  /** `probes` are in the order of the fields. */
  sample(probes: readonly Probe[], into: Uint32Array): void {
    this.fields.forEach(({ firstWord }, k) => into.set(packed(probes[k].type, probes[k].words()), firstWord));
  }

  fieldOf(node: Node): Field {
    return this.fields.find((field) => field.node === node)!;
  }

  /** The lane that holds a bit. Its values are binary digits, highest first; `actual` may hold x and z. */
  differenceAt(bit: number, expected: string, actual: string): Difference {
    const { node, firstWord } = this.fields.findLast((field) => 32 * field.firstWord <= bit)!;
    const { lanes, width } = node.type;
    const signal = `${pathOf(node)}${lanes > 1 ? `[${Math.floor((bit - 32 * firstWord) / width)}]` : ""}`;
    return { signal, expected: describeLane(node, expected), actual: describeLane(node, actual) };
  }
}

function describeLane({ type }: Node, digits: string): string {
  if (/[^01]/.test(digits)) return `unknown bits (${digits})`;
  const lane = BigInt(`0b${digits}`);
  const value = String(decodeLane(type, lane));
  return type.width < 4 ? value : `${value} (0x${lane.toString(16).padStart(Math.ceil(type.width / 4), "0")})`;
}
