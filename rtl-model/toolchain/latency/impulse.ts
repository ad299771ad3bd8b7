/** Checks declared latencies by simulation: change one input in one clock, and see when the outputs first differ. */
import { range } from "../../support/basics/numbers.js";
import { floatToCode } from "../../support/numbers/floats.js";
import type { SignalType } from "../../support/numbers/types.js";
import { lanesToWords } from "../../support/numbers/values.js";
import type { Netlist, WireNode } from "../netlist/netlist.js";
import type { Declaration } from "../netlist/outline.js";
import type { Backend } from "../simulation/backend.js";
import { Interpreter } from "../simulation/interpreter.js";

const TRIALS = { least: 4, most: 32 };
/** How far beyond twice the declared latency to look for the true one. */
const SPARE_CYCLES = 32;

export interface Contradiction {
  readonly declaration: Declaration;
  /** Undefined if the output never responded. */
  readonly measured: number | undefined;
}

/** Xorshift, so that the verdict is the same every time. */
function randomWords(): () => number {
  let state = 0x2545f491;
  return () => {
    state ^= state << 13;
    state ^= state >>> 17;
    state ^= state << 5;
    return state >>> 0;
  };
}

/** Floats are of ordinary size, so that no effect is lost to overflow. Small integers reach into memories. */
function randomValue(type: SignalType, word: () => number, small: boolean): Uint32Array {
  const lane = (): bigint => {
    if (type.kind === "float") return BigInt(floatToCode(type, word() / 2 ** 30 - 2));
    let code = (BigInt(word()) << 32n) | BigInt(word());
    for (let width = 64; width < type.width; width += 32) code = (code << 32n) | BigInt(word());
    return BigInt.asUintN(type.kind === "bits" && small ? 1 : type.width, code >> 8n);
  };
  return lanesToWords(type, range(type.lanes).map(lane));
}

/** Gives the circuit as it is at power-up. */
export type Start = () => Backend;

export function inInterpreter(netlist: Netlist): Start {
  return () => new Interpreter({ ...netlist, checks: [] });
}

/** Each output's values from cycle `from` on. */
function respond(
  { top }: Netlist,
  backend: Backend,
  stimulus: readonly (readonly Uint32Array[])[],
  from: number,
): string[][] {
  const { inputs, outputs } = top;
  const traces = outputs.map((): string[] => []);
  stimulus.forEach((values, cycle) => {
    inputs.forEach((input, k) => backend.writer(input)(values[k]));
    if (cycle >= from) outputs.forEach((output, k) => traces[k].push(backend.reader(output)().join()));
    backend.run(1, [], 1);
  });
  return traces;
}

/** What trials have shown of the paths that some declarations name. The other inputs hold still. */
export class Impulses {
  /** The least and the most clocks after which an output first differed. */
  readonly earliest = new Map<Declaration, number>();
  readonly latest = new Map<Declaration, number>();
  /** The most after which it still differed, where the difference then died out. */
  readonly lasting = new Map<Declaration, number>();
  private readonly longest: number;
  private readonly word = randomWords();
  private trials = 0;

  constructor(
    private readonly netlist: Netlist,
    private readonly declarations: readonly Declaration[],
    private readonly start: Start,
  ) {
    this.longest = Math.max(...declarations.map(({ cycles }) => cycles));
  }

  /** Makes the least number of trials that has each kind. */
  survey(): this {
    while (this.trials < TRIALS.least) this.trial();
    return this;
  }

  trial(): void {
    const { netlist, declarations, longest, word, earliest, latest, lasting } = this;
    const { inputs, outputs } = netlist.top;
    const streams = ({ name }: WireNode): boolean => declarations.some(({ from }) => from === name);
    const number = this.trials++;
    const horizon = number < TRIALS.least ? 2 * longest + SPARE_CYCLES : longest;
    // In every other trial the single bits are low but for one clock, as a unit that takes a word at a time needs.
    const [isLone, small] = [number % 2 === 1, number % 4 < 2];
    const steady = inputs.map(({ type }) => randomValue(type, word, false));
    const stimulus = range(longest + 1 + horizon).map((cycle) =>
      inputs.map((input, k) => {
        if (!streams(input)) return steady[k];
        const value = randomValue(input.type, word, small);
        return isLone && input.type.width === 1 ? value.fill(Number(cycle === longest)) : value;
      }),
    );
    const usual = respond(netlist, this.start(), stimulus, longest);
    for (const [k, input] of inputs.entries()) {
      if (!streams(input)) continue;
      const values = stimulus[longest];
      const other = input.type.width === 1 ? values[k].map((lane) => lane ^ 1) : randomValue(input.type, word, small);
      const changed = respond(netlist, this.start(), stimulus.with(longest, values.with(k, other)), longest);
      for (const declaration of declarations.filter(({ from }) => from === input.name)) {
        const port = outputs.findIndex(({ name }) => name === declaration.to);
        const differs = changed[port].map((value, cycle) => value !== usual[port][cycle]);
        const [first, last] = [differs.indexOf(true), differs.lastIndexOf(true)];
        if (first < 0) continue;
        earliest.set(declaration, Math.min(first, earliest.get(declaration) ?? Infinity));
        latest.set(declaration, Math.max(first, latest.get(declaration) ?? 0));
        if (last < horizon - SPARE_CYCLES / 2) lasting.set(declaration, Math.max(last, lasting.get(declaration) ?? 0));
      }
    }
  }
}

export function contradictionOf(
  netlist: Netlist,
  declarations: readonly Declaration[],
  impulses = new Impulses(netlist, declarations, inInterpreter(netlist)),
): Contradiction | undefined {
  const { earliest } = impulses;
  const early = (): Declaration | undefined => declarations.find((one) => earliest.get(one)! < one.cycles);
  /** A port that takes part in no response on time. An output may well ignore some of the inputs. */
  const unconfirmed = (among: readonly Declaration[]): Declaration | undefined =>
    among.find((one) =>
      (["from", "to"] as const).some((end) =>
        declarations.every((other) => other[end] !== one[end] || earliest.get(other) !== other.cycles),
      ),
    );

  for (let number = 0; number < TRIALS.most && !early(); number++) {
    if (number >= TRIALS.least && !unconfirmed(declarations)) return undefined;
    impulses.trial();
  }
  const answered = [...earliest.keys()].filter((one) => declarations.includes(one));
  const declaration = early() ?? unconfirmed(answered.length > 0 ? answered : declarations);
  return declaration && { declaration, measured: earliest.get(declaration) };
}

export function describeContradiction({ declaration: { from, to }, measured }: Contradiction): string {
  return measured === undefined
    ? `${to} does not follow ${from} at all`
    : `${to} follows ${from} after ${measured} clocks`;
}
