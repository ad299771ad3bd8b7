/** Holds a module to a model in every cycle, with random values on all the inputs that the model leaves alone. */
import type { ModuleDefinition } from "../../../rtl-model/toolchain/hdl/index.js";
import type { Harness } from "../../kit/harness.js";
import type { BenchContext } from "../../runner/bench.js";
import { drive, expectPorts, inputsOf, scramble, type Values } from "./stimulus.js";

export interface Pins extends Pick<Harness, "dut" | "random"> {
  /** The names of the inputs that the module has in this design. */
  readonly inputs: readonly string[];
  /** Replaces this cycle's random values on some inputs. */
  drive(values: Values): void;
  /** What outputs must show so many cycles from now; 0 is this cycle. */
  expectIn(cycles: number, values: Values): void;
}

export interface CycleModel {
  /** Each episode lasts from this many cycles to twice as many, and ends in a reset with work under way. */
  readonly episodeCycles: number;
  /** Default 16. */
  readonly episodes?: number;
  /** What outputs show when nothing else is expected. */
  readonly idle?: Values;
  /** Outputs that keep their last value, through a reset too. */
  readonly held?: readonly string[];
  /** Inputs that change only between episodes, as far as the design gives the module them. */
  readonly steady?: readonly string[];
  /** Called at power-up and after each reset. What it returns is called in each cycle. */
  start(pins: Pins): () => void;
}

const EPISODES = 16;

/** Long enough for a pipeline to fill and then stream. */
export function episodeFor(latency: number): number {
  return latency + 16;
}

export function checkEachCycle<Parameters>(
  context: BenchContext,
  definition: ModuleDefinition<Parameters>,
  parameters: NoInfer<Parameters>,
  model: CycleModel,
): Promise<void> {
  const { episodeCycles, episodes = EPISODES, idle = {}, held = [], steady = [] } = model;
  return context.simulate(definition, parameters, { maxCycles: 2 * episodes * episodeCycles }, async (harness) => {
    const { dut, clock, random } = harness;
    const changing = inputsOf(harness).filter(({ path }) => !steady.includes(path));
    const due = new Map<number, Values>();
    const pins: Pins = {
      dut,
      random,
      inputs: inputsOf(harness).map(({ path }) => path),
      drive: (values) => drive(dut, values),
      expectIn: (cycles, values) => due.set(clock.cycle + cycles, { ...due.get(clock.cycle + cycles), ...values }),
    };
    const heldAmong = (values: Values = {}): Values =>
      Object.fromEntries(Object.entries(values).filter(([name]) => held.includes(name)));

    let holding: Values = {};
    for (let episode = 0; episode < episodes; episode++) {
      scramble(inputsOf(harness), random);
      const playCycle = model.start(pins);
      for (let left = random.integer(episodeCycles, 2 * episodeCycles); left > 0; left--) {
        scramble(changing, random);
        playCycle();
        const expected = { ...idle, ...holding, ...due.get(clock.cycle) };
        expectPorts(dut, expected);
        holding = heldAmong(expected);
        await (left > 1 ? clock.tick() : clock.reset());
      }
      // A register that has no reset still takes its value at the edge of one.
      holding = { ...holding, ...heldAmong(due.get(clock.cycle)) };
      due.clear();
    }
  });
}

/** A model's own delay line: gives back each item `cycles` calls later, and nothing until then. */
export function delayLine<Item>(cycles: number): (item: Item | undefined) => Item | undefined {
  const items: (Item | undefined)[] = [];
  return (item) => (items.push(item) > cycles ? items.shift() : undefined);
}
