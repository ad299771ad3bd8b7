/** Records of random fields under constraints: drawn until one fits, or else searched for among all of them. */
import { grouped, range } from "../../../rtl-model/support/basics/numbers.js";
import { checkObject } from "../../../rtl-model/support/checks.js";
import { isType, type SignalType } from "../../../rtl-model/support/numbers/types.js";
import { isTrue, show } from "../expectations.js";
import { strictPrototype } from "../strict-record.js";
import type { RandomSource } from "./random-source.js";
import { drawLanes } from "./lanes.js";
import { allRanks, valueAt } from "./ranks.js";
import { Distribution, type Weighted } from "./weighted.js";

/** Drawn as by `lanes`, as by `weighted`, or by a function of your own. */
export type Field = SignalType | readonly Weighted<unknown>[] | (() => unknown);

type ValueOf<Choice> = Choice extends readonly [infer T, number]
  ? T
  : Choice extends { min: infer T }
    ? Whole<T>
    : never;
type Whole<T> = T extends bigint ? bigint : number;

export type Drawn<Fields> = {
  -readonly [Name in keyof Fields]: Fields[Name] extends () => infer T
    ? T
    : Fields[Name] extends readonly (infer Choice)[]
      ? ValueOf<Choice>
      : number | bigint | (number | bigint)[];
};

/** By name, for the message when they cannot be met. */
export type Constraints<T> = Readonly<Record<string, (drawn: T) => boolean>>;

const MOST_DRAWS = 10_000;
const MOST_SEARCHED = 2 ** 20;

type Values = Record<string, unknown>;

interface Domain {
  draw(): unknown;
  /** Infinite if its values cannot be listed. */
  readonly size: number;
  list(): [value: unknown, weight: number][];
}

function domainOf(random: RandomSource, name: string, field: Field): Domain {
  if (typeof field === "function") return { draw: field, size: Infinity, list: () => [] };
  if (isType(field)) {
    const [least, most] = allRanks(field);
    const size = field.lanes > 1 ? Infinity : Number(most - least) + 1;
    return {
      draw: () => (field.lanes > 1 ? drawLanes(random, field) : drawLanes(random, field)[0]),
      size,
      list: () => range(size).map((k) => [valueAt(field, least + BigInt(k)), 1]),
    };
  }
  if (!Array.isArray(field)) {
    throw new TypeError(
      `the field ${name} must be a type, a list of weighted choices or a function, not ${show(field)}`,
    );
  }
  const distribution = new Distribution(field);
  const { parts } = distribution;
  return {
    draw: () => distribution.draw(random),
    size: parts.reduce((all, { count }) => all + Number(count), 0),
    list: () =>
      parts.flatMap(({ count, weight, valueAt: at }) =>
        range(Number(count)).map((k): [unknown, number] => [at(BigInt(k)), weight / Number(count)]),
      ),
  };
}

/** Chooses by weight among all the combinations that fit, in one pass. */
function search(
  random: RandomSource,
  domains: [string, Domain][],
  fits: (values: Values) => boolean,
): Values | undefined {
  const lists = domains.map(([, domain]) => domain.list());
  const values: Values = {};
  let chosen: Values | undefined;
  let total = 0;
  const visit = (depth: number, weight: number): void => {
    if (depth === domains.length) {
      if (fits(values) && random.chance(weight / (total += weight))) chosen = { ...values };
      return;
    }
    for (const [value, share] of lists[depth]) {
      values[domains[depth][0]] = value;
      visit(depth + 1, weight * share);
    }
  };
  visit(0, 1);
  return chosen;
}

export function drawConstrained<Fields extends Record<string, Field>>(
  random: RandomSource,
  fields: Fields,
  constraints: Constraints<Drawn<Fields>>,
): Drawn<Fields> {
  checkObject("the fields", fields, TypeError);
  checkObject("the constraints", constraints, TypeError);
  const domains = Object.entries(fields).map(([name, field]): [string, Domain] => [
    name,
    domainOf(random, name, field),
  ]);
  const rules = Object.entries(constraints).map(([name, holds]) => {
    if (typeof holds !== "function") {
      throw new TypeError(`the constraint ${name} must be a function, not ${show(holds)}`);
    }
    return { name, holds, met: 0 };
  });
  const shown = Object.create(strictPrototype("field", Object.keys(fields))) as Drawn<Fields>;
  // A rule may count on those before it, as with `&&`.
  const fits = (values: Values): boolean => {
    Object.assign(shown, values);
    return rules.every((rule) => isTrue(rule.holds(shown)) && ++rule.met);
  };

  for (let draws = 0; draws < MOST_DRAWS; draws++) {
    const values = Object.fromEntries(domains.map(([name, domain]) => [name, domain.draw()]));
    if (fits(values)) return values as Drawn<Fields>;
  }
  const combinations = domains.reduce((all, [, { size }]) => all * size, 1);
  const isSearched = combinations <= MOST_SEARCHED;
  const found = isSearched && search(random, domains, fits);
  if (found) return found as Drawn<Fields>;

  const [blamed, ...earlier] = rules.slice(0, rules.findIndex(({ met }) => met === 0) + 1).reverse();
  const beside = earlier.reverse().map(({ name }) => `"${name}"`);
  const subject = `the constraint "${blamed.name}"${beside.length > 0 ? `, with ${beside.join(" and ")},` : ""}`;
  throw new RangeError(
    isSearched
      ? `${subject} cannot be met: it holds for none of the ${grouped(combinations)} combinations of the fields`
      : `${subject} held in none of ${grouped(MOST_DRAWS)} draws, and the combinations are too many to search; ` +
          "narrow the fields, or work out one from the others",
  );
}
