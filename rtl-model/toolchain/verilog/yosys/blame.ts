/** Finds the line for an error of Yosys's that names none, from what its log says it was working on. */
import type { DesignText } from "../source/design-text.js";
import { moduleNameOf } from "./json.js";

const GATE_ARRAY = /\b(and|nand|or|nor|xor|xnor|not|buf|bufif[01]|notif[01])\s+(\\\S+|\w+)\s*\[[^\]]*:[^\]]*\]\s*\(/;

const KNOWN: readonly { readonly error: RegExp; readonly hint: string; readonly line?: RegExp }[] = [
  {
    error: /Multiple edge sensitive events/,
    hint: "test an asynchronous reset by itself, and first: if (rst) ... else if (clear) ...",
  },
  {
    error: /Async reset .* yields non-constant value/,
    hint: "give each variable of this block a constant in the reset's branch, or move it to a block without that reset",
  },
  { error: /new_cell->children.* AST_CELLTYPE/, hint: "write an array of gates as a generate loop", line: GATE_ARRAY },
];

/** A line of the design's text, from 1: that of the block, or else of the module, or else of the top module. */
export function blame({ text, places }: DesignText, error: string, log: string): { line: number; hint?: string } {
  const known = KNOWN.find((candidate) => candidate.error.test(error));
  const pass = log.split(/^[\d.]+ Executing /m).at(-1)!;
  const last = (pattern: RegExp): string | undefined => [...pass.matchAll(pattern)].at(-1)?.[1];
  const block = last(/\$proc\$design\.sv:(\d+)/g);
  if (Number(block) > 0) return { line: Number(block), hint: known?.hint };

  const key = last(/^Generating RTLIL representation for module `\\?(.*)'\.$/gm);
  const module = key && moduleNameOf(key);
  const lines = text.split("\n");
  const definesIt = (line: string): boolean =>
    [...line.matchAll(/\b(?:macro)?module\s+(?:automatic\s+)?(?:\\(\S+)|([\w$]+))/g)].some(
      ([, escaped, plain]) => (escaped ?? plain) === module,
    );
  const start = lines.findIndex(definesIt);
  const exact = lines.findIndex((line, at) => at >= start && known?.line?.test(line));
  // The wrapper comes last, and has the top module's place.
  return { line: (exact < 0 ? start : exact) + 1 || places.length, hint: known?.hint };
}
