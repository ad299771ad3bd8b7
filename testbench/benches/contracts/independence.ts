/** Checks a pipeline against its own results, so that it needs no model of what it computes. */
import { isDeepStrictEqual } from "node:util";
import type { Design } from "../../../rtl-model/spec/design/design.js";
import { range } from "../../../rtl-model/support/basics/numbers.js";
import type { ModuleDefinition } from "../../../rtl-model/toolchain/hdl/index.js";
import type { InputType } from "../../../rtl-model/toolchain/netlist/outline.js";
import { expectThat } from "../../kit/expectations.js";
import type { Port, Reading } from "../../kit/port.js";
import type { BenchContext } from "../../runner/bench.js";
import type { Expected } from "../support/agenda.js";
import { checkEachCycle, delayLine } from "../support/cycle-model.js";
import { PortTiming } from "../support/port-timing.js";
import { scramble, type Values } from "../support/stimulus.js";
import { ordinaryValues } from "./ordinary.js";

/** For a module that makes one result of several words. */
export interface Framing {
  frame(word: number): Values;
  answers(word: number): boolean;
  /** Words that lead to no result. */
  readonly unfinished: Values;
  readonly held: readonly string[];
  readonly ignored?: readonly string[];
  /** The cycles that fill its memory before any word. */
  loads?(design: Design, inputs: ReadonlyMap<string, InputType>): Values[];
}

const EPISODES = 4;
const WORDS = 12;
const MOST_GAP = 2;
/** By which the stream is put off, to see whether results depend on the time, as they do with a noise source. */
const OFFSET = 3;

/** By episode, word and output. */
type Results = Map<string, Reading>;

export async function checkIndependence(
  context: BenchContext,
  module: ModuleDefinition<never>,
  parameters: never,
  framing?: Framing,
): Promise<void> {
  const { design, random } = context;
  const { inputs, outputs, stock, longest, varying } = PortTiming.of(context, module, parameters);
  const latency = stock.leastLatency();
  const present = (values: Values): Values =>
    Object.fromEntries(Object.entries(values).filter(([name]) => inputs.has(name)));
  const [quiet, valid] = [0, 1].map((valid_i) => present({ valid_i, load_valid_i: 0 }));
  const data = outputs.filter((name) => !framing?.ignored?.includes(name));
  const staged = [...inputs].filter(([, { stage = 0 }]) => stage > 0);
  const ordinary = (): Values => ordinaryValues(inputs, false, random);

  const loads = framing?.loads?.(design, inputs).map((load) => ({ ...ordinary(), ...quiet, ...load })) ?? [];
  const lead = loads.length + (framing?.loads ? longest : 0);
  const episodes = range(EPISODES).map(() => ({
    steady: ordinaryValues(inputs, true, random),
    words: range(WORDS).map((word) => ({ ...ordinary(), ...valid, ...framing?.frame(word) })),
    gaps: range(WORDS).map(() => random.integer(0, MOST_GAP)),
  }));
  const inFlight = latency + longest + 1;

  /** Junk differs from one run to the next. It fills the gaps, and the words that are in flight at each reset. */
  const run = async (spacing: "gaps" | "offset" | "none", expected?: Results): Promise<Results> => {
    const results: Results = new Map();
    let episode = -1;
    await checkEachCycle(context, module, parameters, {
      episodes: EPISODES,
      episodeCycles: lead + OFFSET + WORDS * (1 + MOST_GAP) + 2 * inFlight,
      held: expected && framing?.held,
      steady: Object.keys(episodes[0].steady),
      start: ({ dut, drive, expectIn, cyclesLeft }) => {
        const { steady, words, gaps } = episodes[++episode];
        const junk = [...inputs.keys()].filter((name) => !(name in steady)).map((name) => dut[name]);
        const nothing = (cycles: number): undefined[] => range(cycles).map(() => undefined);
        const slots = [
          ...nothing(lead + (spacing === "offset" ? OFFSET : 0)),
          ...words.flatMap((_, word) => [word, ...nothing(spacing === "none" ? 0 : gaps[word])]),
        ];
        const stages = staged.map(([name, { stage }]) => ({ name, line: delayLine<Values>(stage!) }));
        const resultOf = (key: string): Expected[string] =>
          expected?.get(key) ?? ((port: Port) => void results.set(key, port.get()));
        let cycle = 0;
        drive(steady);
        return () => {
          const [word, load] = [slots[cycle], episode === 0 ? loads[cycle] : undefined];
          cycle++;
          scramble(junk, random);
          const given = word === undefined ? undefined : words[word];
          const isDoomed = cyclesLeft() <= inFlight;
          drive(given ?? load ?? (isDoomed ? { ...valid, ...framing?.unfinished } : quiet));
          for (const { name, line } of stages) {
            const earlier = line(given);
            if (earlier) drive({ [name]: earlier[name] });
            else scramble([dut[name]], random);
          }
          // Where the latency varies, results are told apart by counting the valid bits.
          if (isDoomed) for (const bit of new Set(varying.values())) expectIn(0, { [bit]: 1 });
          if (word === undefined || framing?.answers(word) === false) return;
          for (const name of data) {
            expectIn(stock.leastLatency([name]), { [name]: resultOf(`${name} ${episode} ${word}`) });
          }
        };
      },
    });
    return results;
  };

  const results = await run("gaps");
  await run("gaps", results);
  if (isDeepStrictEqual(await run("offset"), results)) await run("none", results);
  if (!framing) return;
  // Without a valid bit of its own, a module that never took a word would pass all that.
  const sums = new Set([...results.values()].map(String));
  expectThat(`${framing.held.join(" and ")} changes with the words given`, sums.size > 1);
}
