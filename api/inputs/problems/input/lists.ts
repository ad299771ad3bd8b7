import { isList } from "../../../../rtl-model/support/checks.js";
import { InputError } from "../../../../rtl-model/support/errors.js";
import type { PairWeights } from "../pairs.js";
import { checkFinite } from "../validate.js";
import { show } from "../../../../rtl-model/support/basics/wording.js";
import { Entries } from "./entries.js";
import type { MergeRule } from "./merge-rules.js";

interface ListForm {
  /** How errors refer to the list. */
  readonly name: string;
  readonly labels: readonly string[];
  /** The lengths that an item may have; without a third value its weight is 1. */
  readonly lengths: readonly number[];
  /** What an item should be, for errors. */
  readonly item: string;
  readonly allowsDiagonal: boolean;
}

/** Reads items of the form [i, j] or [i, j, weight], where i and j are indices from 0 or labels. */
export function copyList(list: unknown, form: ListForm, rule: MergeRule): PairWeights {
  const { name, labels } = form;
  if (!Array.isArray(list)) throw new InputError(`${name} must be an array, not ${show(list)}`);
  const indexOfLabel = new Map(labels.map((label, index) => [label, index]));
  const indexAt = (at: number, end: number): number => {
    const node: unknown = list[at][end];
    const index = typeof node === "string" ? indexOfLabel.get(node) : node;
    if (typeof index === "number" && Number.isInteger(index) && index >= 0 && index < labels.length) return index;
    const expected = typeof node === "string" ? "the name of a node" : `a node from 0 to ${labels.length - 1}`;
    throw new InputError(`${name}[${at}][${end}] is ${show(node)}, not ${expected}`);
  };

  const entries = new Entries();
  for (let at = 0; at < list.length; at++) {
    const item: unknown = list[at];
    if (!isList(item) || !form.lengths.includes(item.length)) {
      throw new InputError(`${name}[${at}] is ${show(item)}, not ${form.item}`);
    }
    const [i, j] = [indexAt(at, 0), indexAt(at, 1)];
    if (i === j && !form.allowsDiagonal) throw new InputError(`${name}[${at}] joins node ${show(item[0])} to itself`);
    const weight = item.length > 2 ? item[2] : 1;
    if (!Number.isFinite(weight)) checkFinite(weight, `${name}[${at}][2]`);
    entries.add(i, j, weight as number, at);
  }
  return entries.merge(labels.length, rule, ({ origin, weight, earlier }) => {
    throw new InputError(`${name}[${origin}] gives the weight ${weight} to a pair that already has ${earlier}`);
  });
}
