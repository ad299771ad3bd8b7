/** Whether goals can ever happen: a bounded search from power-up, k-induction, and PDR where there is ABC. */
import { range } from "../../../rtl-model/support/basics/numbers.js";
import { HIGH, type Literal, LOW, not, TooManyGates, valueIn } from "../logic/aig.js";
import { addLatch, type System } from "../logic/system.js";
import { type Method, ProofError } from "../results.js";
import type { Deadline } from "./deadline.js";
import { Player, type Run } from "./runs.js";
import type { Solver } from "./solvers.js";
import { oneOfEachShape } from "./symmetry.js";
import { type Goal, Unrolling } from "./unrolling.js";

export interface Finding {
  /** A run in whose last cycle the goal happens. */
  run?: Run;
  /** How it was shown never to happen. */
  never?: Method;
  /** It does not happen in this many cycles from power-up. */
  clear: number;
}

export interface Question {
  readonly system: System;
  /** Only runs count in which this is high in every cycle. */
  readonly given: Literal;
  readonly solver: Solver;
  readonly depth: number;
  /** Whether to give up on the other goals once one has happened. */
  readonly untilFirst?: boolean;
}

interface Target extends Goal, Finding {
  readonly happens: Literal;
  isDropped?: boolean;
  /** The longest induction whose step has failed. That says nothing of the goal itself. */
  tried: number;
}

/** Most that induction proves at all, it proves within this many cycles. */
const SHALLOW = 4;
/** In gates. */
const SMALL_LOGIC = 2000;

const undecided = (targets: readonly Target[]): Target[] =>
  targets.filter(({ run, never, isDropped }) => !run && !never && !isDropped);

/** In the order of the goals. They are taken together, so that each helps the induction of the others. */
export async function search(question: Question, goals: readonly Goal[], deadline: Deadline): Promise<Finding[]> {
  const { system, depth } = question;
  const all = goals.map((goal): Target => {
    const happens = system.aig.and(goal.when, goal.event);
    return { ...goal, happens, clear: 0, tried: 0, never: happens === LOW ? "induction" : undefined };
  });
  const attempts = new Attempts(question, all);
  const start = Math.max(0, ...goals.map(({ latency = 0 }) => latency)) + 1;
  const doubling = (from: number): number[] => range(Math.ceil(Math.log2(depth + 1))).map((k) => from * 2 ** k);
  const depths = [...new Set([...doubling(1).filter((cycles) => cycles <= SHALLOW), ...doubling(start), depth])]
    .filter((cycles) => cycles <= depth)
    .sort((a, b) => a - b);
  const shallow = depths.filter((cycles) => cycles <= Math.max(start, SHALLOW));

  await attempts.deepen(all, shallow, deadline.share(1 / 3));
  await attempts.unbounded(all, deadline.share(1 / 12));
  await attempts.deepen(all, depths, deadline.share(1 / 3));
  if (undecided(all).length > 1) await attempts.unbounded(all, deadline.share(1 / 3));
  // One goal that is too hard must not hold up the others.
  const left = undecided(all);
  for (const [k, target] of left.entries()) {
    const own = deadline.share(1 / (left.length - k));
    await attempts.deepen([target], depths, own.share(question.solver.name === "abc" ? 1 / 2 : 1));
    await attempts.unbounded([target], own);
  }
  return all;
}

class Attempts {
  /** High while the run counts. */
  private readonly counts: Literal;

  constructor(
    private readonly question: Question,
    private readonly all: readonly Target[],
  ) {
    const { system, given } = question;
    const soFar = addLatch(system, true, (now) => system.aig.and(now, given));
    this.counts = system.aig.and(soFar, given);
  }

  async deepen(targets: readonly Target[], depths: readonly number[], deadline: Deadline): Promise<void> {
    try {
      for (const cycles of depths) {
        // Induction cannot prove the end of a pipeline in fewer cycles than its length.
        const deepEnough = targets.filter(({ latency = 0 }) => cycles > latency || cycles === this.question.depth);
        await this.fromPowerUp(deepEnough, cycles, deadline);
        const due = (): Target[] =>
          undecided(deepEnough).filter(({ clear, tried }) => clear >= cycles && tried < cycles);
        const pipelines = due().filter(({ latency }) => latency !== undefined);
        await this.induct(pipelines, cycles, false, deadline);
        await this.induct(due(), cycles, true, deadline);
      }
    } catch (error) {
      if (!(error instanceof TooManyGates)) throw error;
    }
  }

  async unbounded(targets: readonly Target[], deadline: Deadline): Promise<void> {
    const { system, solver } = this.question;
    for (let open = undecided(targets); open.length > 0; open = undecided(open)) {
      const output = system.aig.and(this.counts, system.aig.any(open.map(({ happens }) => happens)));
      const answer = output === LOW ? "never" : await solver.reach(system, output, deadline);
      if (!answer) return;
      if (answer === "never") for (const target of open) target.never = "pdr";
      else this.credit(open, answer);
    }
  }

  private async fromPowerUp(targets: readonly Target[], cycles: number, deadline: Deadline): Promise<void> {
    const { system, given, solver } = this.question;
    const unrolling = new Unrolling(system, "power-up");
    const { aig } = unrolling;
    const cases = new Map<Target, Literal[]>();
    for (const target of undecided(targets).filter(({ clear }) => clear < cycles)) {
      for (let cycle = target.clear; cycle < cycles; cycle++) {
        if (deadline.isOver) return;
        const [earlier, now] = [cases.get(target), unrolling.casesAt(target, cycle)];
        const counts = now.some((one) => one !== LOW) ? unrolling.throughout(given, cycle + 1) : LOW;
        cases.set(
          target,
          now.map((one, k) => aig.or(earlier?.[k] ?? LOW, aig.and(one, counts))),
        );
      }
    }
    for (let open = [...cases.keys()]; open.length > 0; open = undecided(open)) {
      const shapes = oneOfEachShape(
        aig,
        [HIGH],
        open.flatMap((target) => cases.get(target)!),
      );
      const answer = await solver.satisfy(aig, aig.any(shapes.map(({ literal }) => literal)), deadline);
      if (!answer) return;
      if (answer === "never") return open.forEach((target) => (target.clear = cycles));
      this.credit(open, unrolling.runOf(answer[0], cycles));
    }
  }

  /**
   * Proves the most targets of which none can happen after `cycles` in which none did, from any state. A pipeline's end
   * needs no such hypothesis, which would build its logic again for each cycle.
   */
  private async induct(targets: Target[], cycles: number, hypothesis: boolean, deadline: Deadline): Promise<void> {
    if (targets.length === 0 || deadline.isOver) return;
    const { system, given, solver } = this.question;
    const unrolling = new Unrolling(system, "any state");
    const { aig } = unrolling;
    const cases = new Map(targets.map((target) => [target, unrolling.casesAt(target, cycles)]));
    const lemmas = hypothesis ? this.lemmasFor(targets) : [];
    const absent = (some: readonly Target[], length: number): Literal[] =>
      some.flatMap(({ when, event }) => {
        const byCycle = range(length).map((cycle) => unrolling.casesAt({ when, event }, cycle));
        return byCycle[0].map((_, k) => not(aig.any(byCycle.map((ways) => ways[k]))));
      });
    for (const [target, ways] of cases) if (aig.any(ways) === LOW) target.never = "induction";

    for (let open = undecided(targets); open.length > 0;) {
      const facts = [
        unrolling.throughout(given, cycles + 1),
        ...absent(lemmas, cycles + 1),
        ...absent(hypothesis ? open : [], cycles),
      ];
      const shapes = oneOfEachShape(
        aig,
        facts,
        open.flatMap((target) => cases.get(target)!),
      );
      const step = aig.any(shapes.map(({ literal }) => literal));
      const answer = await solver.satisfy(aig, step, deadline);
      if (!answer) return;
      if (answer === "never") return open.forEach((target) => (target.never = "induction"));
      const values = new Uint8Array(aig.size);
      for (const node of answer[0]) values[node] = 1;
      aig.evaluate(
        aig.cone([step, ...shapes.flatMap((shape) => shape.cases)]).filter((node) => aig.isGate(node)),
        values,
      );
      const met = new Set(shapes.flatMap((shape) => (valueIn(values, shape.literal) ? shape.cases : [])));
      const broken = open.filter((target) => cases.get(target)!.some((one) => met.has(one) && valueIn(values, one)));
      if (broken.length === 0) throw this.wrongAnswer();
      if (hypothesis) for (const target of broken) target.tried = cycles;
      open = open.filter((target) => !broken.includes(target));
    }
  }

  /** What is proved already, unless it would more than double the logic. */
  private lemmasFor(targets: readonly Target[]): Target[] {
    const { aig, latches } = this.question.system;
    const behind = (some: readonly Target[]): number =>
      aig.cone(
        some.map(({ happens }) => happens),
        (node) => latches.get(node)?.next,
      ).length;
    const most = Math.max(SMALL_LOGIC, 2 * behind(targets));
    return this.all.filter((one) => one.never && one.latency === undefined && behind([...targets, one]) <= most);
  }

  /** Gives the run to each target that happens in it. */
  private credit(targets: readonly Target[], run: Run): void {
    const { system, given } = this.question;
    const player = new Player(system, [given, ...targets.map(({ happens }) => happens)]);
    for (const target of targets) target.run = player.upTo(target.happens, given, run);
    if (!targets.some((target) => target.run)) throw this.wrongAnswer();
    if (this.question.untilFirst) for (const target of this.all) target.isDropped = true;
  }

  private wrongAnswer(): ProofError {
    return new ProofError(`the solver ${this.question.solver.name} gave inputs that do not do what it says`);
  }
}
