/** Small circuits that most designs need, made of the primitives. */
import { range } from "../../support/basics/numbers.js";
import { checkOptionKeys } from "../../support/checks.js";
import { bits, requireWhole, type SignalType } from "../../support/numbers/types.js";
import type { Register } from "./drivable.js";
import { ElaborationError, typesOf, withAuthorsLine } from "./errors.js";
import type { ModuleBuilder } from "./module.js";
import { concat, joinLanes, mux, type Operand, type Signal } from "./signal.js";

/** `choices[index]`, through a tree of multiplexers. Index bits that no choice needs are ignored. */
export function select(index: Signal, choices: readonly Signal[]): Signal {
  withAuthorsLine(() => requireWhole("the number of choices", choices.length, 1, 2 ** index.type.width));
  let level = choices;
  for (let position = 0; level.length > 1; position++) {
    const below = level;
    const chooseOdd = index.bit(position);
    level = Array.from({ length: Math.ceil(below.length / 2) }, (_, pair) =>
      2 * pair + 1 < below.length ? mux(chooseOdd, below[2 * pair + 1], below[2 * pair]) : below[2 * pair],
    );
  }
  return level[0];
}

/** The `index`-th group of `count` neighbouring lanes. */
export function selectLanes(index: Signal, signal: Signal, count: number): Signal {
  const groups = Array.from({ length: Math.ceil(signal.type.lanes / count) }, (_, k) => signal.lanes(k * count, count));
  return select(index, groups);
}

/** The value of the first case whose condition is high. */
export function firstOf(cases: readonly (readonly [when: Signal, value: Operand])[], otherwise: Signal): Signal {
  return cases.reduceRight((rest, [when, value]) => mux(when, value, rest), otherwise);
}

/** The same bits cut into lanes of another width, lane 0 lowest. One width must divide the other. */
export function repack(signal: Signal, element: SignalType): Signal {
  const { width, lanes } = signal.type;
  const ratio = Math.max(width, element.width) / Math.min(width, element.width);
  if (!Number.isInteger(ratio) || (lanes * width) % element.width !== 0) {
    throw new ElaborationError(`${typesOf(signal.node)}, which makes no whole lanes of ${element.width} bits`);
  }
  const parts = range(ratio);
  if (element.width >= width) {
    const [highest, ...rest] = parts.reverse().map((k) => signal.pickLanes(lanes / ratio, (lane) => lane * ratio + k));
    return concat(highest, ...rest).reinterpret(element);
  }
  const [lowest, ...rest] = parts.map((part) => signal.slice(part * element.width, element.width));
  return joinLanes(lowest, ...rest)
    .pickLanes(lanes * ratio, (lane) => (lane % ratio) * lanes + Math.floor(lane / ratio))
    .reinterpret(element);
}

/** `width` bits of each lane from bit `low` up, where missing bits count as 0. A width of 0 gives one 0 bit. */
export function field(signal: Signal, low: number, width: number): Signal {
  const unsigned = signal.reinterpret(bits(signal.type.width));
  return width === 0 ? unsigned.truncate(bits(1)).and(0) : unsigned.shr(low).truncate(bits(width));
}

export interface CounterOptions {
  readonly increment: Signal;
  /** Back to 0; wins over `increment`. */
  readonly clear?: Signal;
}

/** Counts up from 0 and wraps at the end of its type. */
export function counter(m: ModuleBuilder, name: string, type: SignalType, options: CounterOptions): Register {
  checkOptionKeys("a counter", options, ["increment", "clear"], ElaborationError);
  const { increment, clear } = options;
  const count = m.register(name, type);
  return clear
    ? count.next(mux(clear, 0, count.addWrap(1)), increment.or(clear))
    : count.next(count.addWrap(1), increment);
}

/** A bit that remembers `set` until `clear`; `set` wins. */
export function flag(m: ModuleBuilder, name: string, options: { set: Signal; clear: Signal }): Register {
  checkOptionKeys("a flag", options, ["set", "clear"], ElaborationError);
  const { set, clear } = options;
  return m.register(name, set, { enable: set.or(clear) });
}
