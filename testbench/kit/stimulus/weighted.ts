/** Weighted choices, as in SystemVerilog's `dist`. */
import { isWhole, sum } from "../../../rtl-model/support/basics/numbers.js";
import { checkOptionKeys } from "../../../rtl-model/support/checks.js";
import { show } from "../expectations.js";
import { type RandomSource, within } from "./random-source.js";

/** Whole numbers, both ends included. They share `weight`, as with `:/`, or each has the weight `each`, as with `:=`. */
export type WeightedRange<T> = { readonly min: T; readonly max: T } & (
  { readonly weight: number } | { readonly each: number }
);

export type Weighted<T> = readonly [value: T, weight: number] | WeightedRange<T & (number | bigint)>;

/** Some values that are equally likely. */
interface Part<T> {
  readonly weight: number;
  readonly count: bigint;
  valueAt(index: bigint): T;
}

function checkedWeight(weight: unknown, choice: unknown): number {
  if (typeof weight === "number" && weight >= 0 && weight < Infinity) return weight;
  throw new RangeError(`a weight is a finite number from 0, not ${show(weight)}, in ${show(choice)}`);
}

function partOf<T>(choice: Weighted<T>): Part<T> {
  if (Array.isArray(choice) && choice.length === 2) {
    return { weight: checkedWeight(choice[1], choice), count: 1n, valueAt: () => choice[0] as T };
  }
  if (typeof choice !== "object" || choice === null || !("min" in choice) || "weight" in choice === "each" in choice) {
    throw new TypeError(`a choice is [value, weight], { min, max, weight } or { min, max, each }, not ${show(choice)}`);
  }
  checkOptionKeys("a range", choice, ["min", "max", "weight", "each"], RangeError);
  const { min, max } = choice;
  if (![min, max].every((end) => typeof end === "bigint" || isWhole(end, Number.MIN_SAFE_INTEGER)) || min > max) {
    throw new RangeError(`a range is of whole numbers, the lesser first, unlike ${show(choice)}`);
  }
  const count = BigInt(max) - BigInt(min) + 1n;
  const as = typeof min === "bigint" || typeof max === "bigint" ? BigInt : Number;
  const weight = "each" in choice ? checkedWeight(choice.each, choice) * Number(count) : choice.weight;
  return { weight: checkedWeight(weight, choice), count, valueAt: (index) => as(BigInt(min) + index) as T };
}

export class Distribution<T> {
  /** Those that can be drawn. */
  readonly parts: readonly Part<T>[];
  private readonly total: number;

  constructor(choices: readonly Weighted<T>[]) {
    if (!Array.isArray(choices)) throw new TypeError(`weighted choices are a list, not ${show(choices)}`);
    this.parts = choices.map(partOf<T>).filter(({ weight }) => weight > 0);
    if (this.parts.length === 0) throw new RangeError("no choice has a weight above 0");
    this.total = sum(this.parts.map(({ weight }) => weight));
  }

  draw(random: RandomSource): T {
    let left = this.total;
    const isChosen = ({ weight }: Part<T>): boolean => random.chance(weight / left) || ((left -= weight), false);
    const { count, valueAt } = this.parts.find(isChosen) ?? this.parts.at(-1)!;
    return valueAt(count > 1n ? within(random, [0n, count - 1n]) : 0n);
  }
}
