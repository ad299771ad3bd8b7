/**
 * Checks a module against a model in every cycle, with random values on all the inputs that the model leaves alone. A model is
 * written for the stock module's timing, and each port of a stand-in is moved to its own.
 */
import { range } from "../../../rtl-model/support/basics/numbers.js";
import type { ModuleDefinition } from "../../../rtl-model/toolchain/hdl/index.js";
import type { Harness } from "../../kit/harness.js";
import type { BenchContext } from "../../runner/bench.js";
import { Agenda, type Expected, MOST_CLOCKS_A_WORD } from "./agenda.js";
import type { Stimulus } from "./causes.js";
import { PortTiming } from "./port-timing.js";
import { drive, inputsOf, scramble, type Values } from "./stimulus.js";

export interface Pins extends Pick<Harness, "dut" | "random"> {
  /** The names of the inputs that the module has in this design. */
  readonly inputs: readonly string[];
  /** The cycles left in the episode, this one included. */
  cyclesLeft(): number;
  /** Replaces this cycle's random values on some inputs. */
  drive(values: Values): void;
  /** What outputs must show so many cycles from now; 0 is this cycle. */
  expectIn(cycles: number, values: Expected): void;
}

export interface CycleModel {
  /** Each episode lasts from this many cycles to twice as many, and ends in a reset with work under way. */
  readonly episodeCycles: number;
  /** Default 16. */
  readonly episodes?: number;
  /** Whether the valid bits go low before each reset, until all that is owed has come. */
  readonly drains?: boolean;
  /** The clocks for which each cycle's inputs are held before the outputs are looked at. */
  readonly holdFor?: number;
  /** What outputs show when nothing else is expected. */
  readonly idle?: Values;
  /** Outputs that keep their last value; in the stock module, through a reset too. */
  readonly held?: readonly string[];
  /** Outputs that the stock module keeps in the same way, though nothing counts on it. */
  readonly heldByStock?: readonly string[];
  /** The outputs to check. Default: all that the model expects. */
  readonly only?: readonly string[];
  /** Inputs that change only between episodes, as far as the design gives the module them. */
  readonly steady?: readonly string[];
  /** Called at power-up and after each reset. What it returns is called in each cycle. */
  start(pins: Pins): () => void;
}

const EPISODES = 16;
/** A stand-in may hold state that the stock pipeline lacks, so its last episode is this much longer. */
const SOAK_CYCLES = 2500;
/** After the last word, in which one too many would show. */
const QUIET_CYCLES = 8;

/** Long enough for a pipeline to fill and then stream. */
export function episodeFor(latency: number): number {
  return latency + 16;
}

/** Stands for the delays that the card puts before a stand-in's late inputs. */
function delayInputs({ simulator, clock }: Harness, { late, inputs }: PortTiming): () => void {
  const lines = [...late].map(([name, clocks]) => {
    const probe = simulator.probe(name);
    const zero = probe.words().fill(0);
    const line = range(clocks).map(() => zero);
    if (inputs.get(name)!.valid) clock.onReset(() => line.fill(zero));
    return { probe, line };
  });
  return () => {
    for (const { probe, line } of lines) {
      line.push(probe.words());
      probe.setWords(line.shift()!);
    }
  };
}

export function checkEachCycle<Parameters>(
  context: BenchContext,
  definition: ModuleDefinition<Parameters>,
  parameters: NoInfer<Parameters>,
  model: CycleModel,
): Promise<void> {
  const { episodes = EPISODES, holdFor = 0, idle = {}, held = [], heldByStock = [], steady = [], only } = model;
  const timing = PortTiming.of(context, definition, parameters);
  const markedSteady = [...timing.inputs].flatMap(([name, type]) => (type.steady ? name : []));
  const isPipeline = definition.latency === "any" || definition.latency === "variable";
  const holdsStill = [...steady, ...(isPipeline && !timing.isStock ? markedSteady : [])];
  const episodeCycles = model.episodeCycles + (isPipeline ? timing.longest : 0);
  const mostDraining = episodeCycles + MOST_CLOCKS_A_WORD + QUIET_CYCLES;
  const soak = isPipeline && !timing.isStock && model.episodes === undefined && holdFor === 0 ? SOAK_CYCLES : 0;
  const maxCycles = soak + episodes * (timing.settling + 2 * episodeCycles * (1 + holdFor) + mostDraining);
  const checked = <Some extends Expected>(values: Some): Some =>
    only ? (Object.fromEntries(Object.entries(values).filter(([name]) => only.includes(name))) as Some) : values;

  return context.simulate(definition, parameters, { maxCycles }, async (harness) => {
    const { dut, clock, random, simulator } = harness;
    const inputs = inputsOf(harness);
    const changing = inputs.filter(({ path }) => !holdsStill.includes(path));
    const agenda = new Agenda(harness, timing, checked(idle), timing.isStock ? [...held, ...heldByStock] : held);
    const delay = delayInputs(harness, timing);
    let [left, stimulus]: [number, Stimulus | undefined] = [0, undefined];
    const pins: Pins = {
      dut,
      random,
      inputs: inputs.map(({ path }) => path),
      cyclesLeft: () => left,
      drive: (values) => drive(dut, values),
      expectIn: (cycles, values) => agenda.add(cycles + holdFor, checked(values), stimulus),
    };
    const play = (playCycle: () => void): void => {
      scramble(changing, random);
      // What control logic gives follows from its state, not from one cycle's inputs.
      stimulus = definition.latency === "fixed" ? undefined : { cycle: clock.cycle, inputs: [] };
      playCycle();
      stimulus?.inputs.push(...inputs.map(({ path, type }) => ({ path, type, words: simulator.probe(path).words() })));
      delay();
    };
    const rest = async (): Promise<void> => {
      const strobes = pins.inputs.filter((name) => timing.inputs.get(name)!.valid || name.endsWith("valid_i"));
      play(() => strobes.forEach((name) => dut[name].set(0)));
      agenda.check();
      await clock.tick();
    };

    for (let episode = 0; episode < episodes; episode++) {
      scramble(inputs, random);
      stimulus = undefined;
      const playCycle = model.start(pins);
      for (let waiting = timing.settling; waiting > 0; waiting--) await rest();
      // Where the latency varies, only the end of the stream shows a lost word for certain.
      const drains = model.drains ?? (timing.varying.size > 0 && episode % 2 === 0);
      left = random.integer(episodeCycles, 2 * episodeCycles) + (episode === episodes - 1 ? soak : 0);
      for (; left > 0; left--) {
        play(playCycle);
        if (holdFor > 0) await clock.tick(holdFor);
        agenda.check();
        if (left > 1 || drains) await clock.tick();
      }
      while (drains && !agenda.isEmpty) await rest();
      for (let waiting = drains ? QUIET_CYCLES : 0; waiting > 0; waiting--) await rest();
      await clock.reset();
      agenda.forget();
    }
  });
}

/** A model's own delay line: gives back each item `cycles` calls later, and nothing until then. */
export function delayLine<Item>(cycles: number): (item: Item | undefined) => Item | undefined {
  const items: (Item | undefined)[] = [];
  return (item) => (items.push(item) > cycles ? items.shift() : undefined);
}
