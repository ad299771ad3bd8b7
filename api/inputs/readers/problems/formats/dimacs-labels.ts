/** Names for the nodes of a DIMACS graph, in comments that other programs skip: `c label 7 "BRK B"`. */
import { InputError } from "../../../../../rtl-model/support/errors.js";
import { show } from "../../../../../rtl-model/support/basics/wording.js";
import type { TextFile } from "../../decode-text.js";
import { lineAt } from "../../../../../rtl-model/support/files/lines.js";

const LABEL_COMMENT = /^[ \t]*c[ \t]+label[ \t]+(\d+)[ \t]+("[^\n]*)/gim;

/** A JSON string in ASCII, which no encoding or line ending can change. */
export function labelComment(node: number, label: string): string {
  const escape = (unit: string): string => `\\u${unit.charCodeAt(0).toString(16).padStart(4, "0")}`;
  return `c label ${node + 1} ${JSON.stringify(label).replace(/[^ -~]/g, escape)}`;
}

export function applyLabelComments({ file, text }: TextFile, numbers: readonly string[]): string[] {
  const labels = [...numbers];
  const offsets = new Map<number, number>();
  const refuse = (cause: string, offset: number): never => {
    throw new InputError(cause, { file, line: lineAt(text, offset) });
  };
  for (const { 1: number, 2: quoted, index } of text.matchAll(LABEL_COMMENT)) {
    const node = Number(number) - 1;
    if (node < 0 || node >= labels.length) refuse(`a label for node ${show(number)}, which is out of range`, index);
    if (offsets.has(node)) refuse(`a second label for node ${node + 1}`, index);
    offsets.set(node, index);
    try {
      labels[node] = JSON.parse(quoted) as string;
    } catch {
      refuse(`the label of node ${node + 1} is not one JSON string`, index);
    }
  }
  const holders = new Map<string, number>();
  for (const [node, label] of labels.entries()) {
    const other = holders.get(label);
    if (other !== undefined) {
      const cause = `nodes ${other + 1} and ${node + 1} have the same label, ${show(label)}`;
      refuse(cause, offsets.get(node) ?? offsets.get(other)!);
    }
    holders.set(label, node);
  }
  return labels;
}
