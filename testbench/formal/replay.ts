/** A solver's run, replayed in our simulator. Nothing is reported as failed on the solver's word alone. */
import { type Lanes, lanesToWords } from "../../rtl-model/support/numbers/values.js";
import { type Node, pathOf } from "../../rtl-model/toolchain/netlist/netlist.js";
import { AssertionFailure, type Simulator } from "../../rtl-model/toolchain/simulation/simulator.js";
import { recordVcd } from "../../rtl-model/toolchain/waveforms/vcd.js";
import { suspectsOf } from "../kit/failure.js";
import { Recorder } from "../kit/recorder.js";
import { laneText } from "../kit/text-waveform.js";
import { Player, type Run, shrunk } from "./engine/runs.js";
import { type Literal, nodeOf } from "./logic/aig.js";
import type { Circuit } from "./logic/system.js";
import type { Word } from "./logic/words.js";
import { ProofError, type Trace, type TraceInput } from "./results.js";
import type { Claim, Task } from "./task.js";
import { choicesIn, isUndefined, type PowerUp, simulatorFrom } from "./undefined.js";

/** One cycle. An input that is left out is 0. */
export interface Step {
  readonly reset: boolean;
  readonly inputs: ReadonlyMap<Node, Lanes>;
  /** In the first. */
  readonly powerUp?: PowerUp;
}

const CYCLES_DRAWN = 10;
const SIGNALS_DRAWN = 20;

/** The run, with every cycle dropped and every lane zeroed that `event` can do without. */
export function stimulusOf(circuit: Circuit, given: Literal, event: Literal, found: Run): Step[] {
  // Undefined values come first, so that a run shows none unless it needs them.
  const inputsOfKind = (wanted: boolean): (readonly Word[])[] =>
    [...circuit.inputs].flatMap(([node, words]) => (isUndefined(node) === wanted ? [words] : []));
  const nodesOf = (all: (readonly Word[])[]): number[][][] => all.map((words) => words.map((word) => word.map(nodeOf)));
  const open = nodesOf([...circuit.powerUp.values(), ...inputsOfKind(true)]);
  const ports = [...open, ...nodesOf(inputsOfKind(false))];
  const lanes = ports.filter((words) => words.length > 1).flat();
  const groups = [open.flat(2), circuit.aig.cone([circuit.reset]), ...ports.map((words) => words.flat()), ...lanes];
  const run = shrunk(circuit, given, event, found, groups);
  return Array.from(new Player(circuit, [circuit.reset]).play(run), (isHigh, cycle) => {
    const valueOf = (word: readonly Literal[]): bigint =>
      BigInt(`0b${word.reduce((digits, bit) => Number(run[cycle].has(nodeOf(bit))) + digits, "")}`);
    const inputs = new Map([...circuit.inputs].map(([node, words]) => [node, words.map(valueOf)]));
    const powerUp =
      cycle > 0 ? undefined : new Map([...circuit.powerUp].map(([holder, words]) => [holder, words.map(valueOf)]));
    return { reset: isHigh(circuit.reset), inputs, powerUp };
  });
}

export async function replay({ module, netlist, given }: Task, claim: Claim, steps: readonly Step[]): Promise<Trace> {
  const { check, name } = claim;
  const cycle = steps.length - 1;
  const checked = { ...netlist, checks: [...given, check] };
  const powerUp = steps[0].powerUp ?? new Map();
  const start = (): Promise<Simulator> => simulatorFrom(checked, powerUp);
  const inputs = inputsIn(netlist.top.inputs, steps);

  const simulator = await start();
  const read = claim.shown ?? suspectsOf(new AssertionFailure(check, cycle), checked);
  const driven = netlist.top.inputs.map(pathOf).filter((path) => inputs.some(({ port }) => port === path));
  const paths = [...new Set([...driven.slice(0, SIGNALS_DRAWN / 2), ...read])].slice(0, SIGNALS_DRAWN);
  const recorder = new Recorder(simulator, CYCLES_DRAWN).add(paths);
  const failure = play(simulator, steps);
  const isReproduced =
    check.kind === "cover"
      ? !failure && simulator.coverHits().get(pathOf(check)) === 1
      : failure?.path === pathOf(check) && failure.cycle === cycle;
  if (!isReproduced) {
    const instead = failure ? `: ${failure.message}` : "";
    throw new ProofError(`the solver's run for ${name} of ${module} does not do the same in the simulator${instead}`);
  }

  const { message, lane } = claim.explain?.(simulator) ?? {
    message: `${claim.kind} ${name} ${check.kind === "cover" ? "is hit" : "fails"}`,
    lane: inputs.findLast((input) => input.lane !== null)?.lane ?? 0,
  };
  return {
    cycle,
    message,
    inputs,
    chosen: choicesIn(
      powerUp,
      steps.map((step) => step.inputs),
    ),
    resets: steps.flatMap(({ reset }, k) => (reset ? [k] : [])),
    waveform: recorder.render(paths, { to: cycle + 1, mark: cycle, lane }),
    async writeVcd(file) {
      const again = await start();
      const vcd = recordVcd(again, { file, lanes: "all" });
      play(again, steps);
      vcd.close();
    },
  };
}

function play(simulator: Simulator, steps: readonly Step[]): AssertionFailure | undefined {
  try {
    for (const { reset, inputs } of steps) {
      for (const [node, lanes] of inputs) simulator.probe(pathOf(node)).setWords(lanesToWords(node.type, lanes));
      if (reset) simulator.reset();
      else simulator.tick();
    }
  } catch (error) {
    if (error instanceof AssertionFailure) return error;
    throw error;
  }
  return undefined;
}

function inputsIn(ports: readonly Node[], steps: readonly Step[]): TraceInput[] {
  return steps.flatMap(({ inputs }, cycle) =>
    ports.flatMap((node) =>
      (inputs.get(node) ?? []).flatMap((code, lane) => {
        if (code === 0n) return [];
        const value = laneText(node.type, lanesToWords({ ...node.type, lanes: 1 }, [code]), 0);
        const bits = `0x${code.toString(16).padStart(Math.ceil(node.type.width / 4), "0")}`;
        return [{ cycle, port: pathOf(node), lane: node.type.lanes > 1 ? lane : null, value, bits }];
      }),
    ),
  );
}
