/** Whether assumptions can be met for ever. Under ones that cannot, anything could be proved. */
import { HIGH, type Literal, nodeOf, not, TooManyGates } from "../logic/aig.js";
import { addLatch } from "../logic/system.js";
import { chosen, equal } from "../logic/words.js";
import type { Deadline } from "./deadline.js";
import type { Run } from "./runs.js";
import { type Question, search } from "./search.js";
import type { Answer } from "./solvers.js";
import { Unrolling } from "./unrolling.js";

export interface Consistency {
  readonly met: boolean | undefined;
  /** If they are not met: the length of the longest run that meets them, if that is known. */
  readonly lasts?: number;
  /** If it is undecided: whether the time ran out. */
  readonly isLate?: boolean;
}

/** `quiet` is high unless a reset comes after the start, with which a run could dodge every assumption. */
export async function consistencyOf(question: Question, quiet: Literal, deadline: Deadline): Promise<Consistency> {
  if (question.given === HIGH) return { met: true };
  const withoutResets = { ...question, given: question.system.aig.and(question.given, quiet) };
  const forRun = deadline.share(1 / 3);
  const lasting = await runLasting(withoutResets, withoutResets.depth, forRun);
  const lacksRun = !lasting && forRun.isOver;
  if (lasting === "never") {
    let [lasts, fails] = [0, withoutResets.depth];
    while (fails - lasts > 1) {
      const cycles = (lasts + fails) >> 1;
      const answer = await runLasting(withoutResets, cycles, deadline);
      if (!answer) return { met: false };
      if (answer === "never") fails = cycles;
      else lasts = cycles;
    }
    return { met: false, lasts };
  }
  const forLoop = deadline.share(1 / 2);
  const comesRound = await hasLoop(withoutResets, forLoop);
  if (comesRound !== undefined) return { met: comesRound };
  const isLate = lacksRun || forLoop.isOver;
  if (lasting && (await holdsWithStillInputs(withoutResets, lasting.at(-1)!, deadline))) return { met: true };
  return { met: undefined, isLate: isLate || deadline.isOver };
}

async function runLasting({ system, given, solver }: Question, cycles: number, deadline: Deadline): Promise<Answer> {
  const unrolling = new Unrolling(system, "power-up");
  try {
    const answer = await solver.satisfy(unrolling.aig, unrolling.throughout(given, cycles), deadline);
    return typeof answer === "object" ? unrolling.runOf(answer[0], cycles) : answer;
  } catch (error) {
    if (error instanceof TooManyGates) return undefined;
    throw error;
  }
}

function variablesBehind({ system: { aig, latches }, given }: Question): number[] {
  return aig.cone([given], (node) => latches.get(node)?.next).filter((node) => aig.isVariable(node));
}

/** A run is endless exactly if it can come back to a state that it was in. */
async function hasLoop(question: Question, deadline: Deadline): Promise<boolean | undefined> {
  const { system } = question;
  const { aig, latches } = system;
  const state = variablesBehind(question).flatMap((node) => (latches.has(node) ? [2 * node] : []));
  const saves = aig.variable();
  const saved = addLatch(system, false, (now) => aig.or(now, saves));
  const copy = state.map(() => aig.variable());
  chosen(aig, saved, copy, state).forEach((next, k) => latches.set(nodeOf(copy[k]), { next, init: false }));
  const [{ run, never }] = await search(question, [{ when: saved, event: equal(aig, state, copy) }], deadline);
  return run ? true : never ? false : undefined;
}

/** For a loop too long to find, as where a wide counter runs free. */
async function holdsWithStillInputs(question: Question, high: Run[number], deadline: Deadline): Promise<boolean> {
  const { aig, latches } = question.system;
  const inputs = variablesBehind(question).filter((node) => !latches.has(node));
  const given = aig.all(inputs.map((node) => (high.has(node) ? 2 * node : not(2 * node))));
  const [{ never }] = await search({ ...question, given }, [{ when: HIGH, event: not(question.given) }], deadline);
  return never !== undefined;
}
