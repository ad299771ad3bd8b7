/** Takes tasks to the solver. */
import { show } from "../../rtl-model/support/basics/wording.js";
import { InputError } from "../../rtl-model/support/errors.js";
import { blackBoxesOf, BlackBoxError, explainBlackBox } from "../../rtl-model/toolchain/netlist/black-boxes.js";
import { type Check, pathOf, scopesOf } from "../../rtl-model/toolchain/netlist/netlist.js";
import { type Consistency, consistencyOf } from "./engine/consistency.js";
import { Deadline } from "./engine/deadline.js";
import { type Finding, type Question, search } from "./engine/search.js";
import { Solver } from "./engine/solvers.js";
import type { Goal } from "./engine/unrolling.js";
import { HIGH, type Literal, LOW, MAX_GATES, not, TooManyGates } from "./logic/aig.js";
import { floatTemplate } from "./logic/floats.js";
import { Circuit } from "./logic/system.js";
import { DEFAULT_DEPTH, DEFAULT_TIMEOUT, type ProofOptions } from "./options.js";
import { replay, stimulusOf } from "./replay.js";
import { type Proof, proofOf, type Property } from "./results.js";
import type { Claim, Task } from "./task.js";
import { zeroStartsOf } from "./undefined.js";
import { contradiction, doubtOf, verdictOn } from "./verdicts.js";

const FROM_ZERO = "only if all without an initial value starts at 0; from any start, the time ran out";

/** A circuit that is too large to turn into gates. */
export class TooLargeToProve extends InputError {}

export async function settle(all: readonly Task[], options: ProofOptions): Promise<Proof> {
  for (const task of all) refuseUnprovable(task);
  const tasks = chosen(all, options);
  const solver = await Solver.find(options.solver);
  const properties = [];
  const fromZero = new Set<Task>();
  for (const task of tasks) {
    const found = await fromAnyStartOrZero(task, solver, options).catch((error: unknown) => {
      if (!(error instanceof TooManyGates)) throw error;
      const limit = MAX_GATES.toLocaleString("en-US");
      throw new TooLargeToProve(`${task.module} has more than ${limit} gates; prove it with fewer lanes or words`);
    });
    found.forEach((property) => options.onProperty?.(property));
    properties.push(...found);
    if (found.some(({ notes }) => notes.includes(FROM_ZERO))) fromZero.add(task);
  }
  const assumed = tasks.flatMap((task) => {
    const { module, given, netlist } = task;
    const starts = fromZero.has(task) ? zeroStartsOf(netlist) : [];
    const provisos = new Set(scopesOf(netlist).flatMap((scope) => scope.provisos ?? []));
    return [...given.map(pathOf), ...provisos, ...starts].map((text) => `${module}: ${text}`);
  });
  return proofOf(solver.name, assumed, properties);
}

function refuseUnprovable({ module, netlist }: Task): void {
  const [box] = blackBoxesOf(netlist);
  if (box) throw new BlackBoxError(box.external!.reason ?? explainBlackBox(box, "a proof needs its inside"));
  if (netlist.clocks.length === 1) return;
  const names = netlist.clocks.map(({ name }) => name).join(", ");
  throw new InputError(
    `${module} has several clocks (${names}), and a proof steps one; prove each domain's modules by themselves`,
  );
}

/** The tasks with only the claims that are wanted. To be left with none is an error, never a pass. */
function chosen(tasks: readonly Task[], { covers, only = [] }: ProofOptions): Task[] {
  const narrowed = (some: readonly Task[], keeps: (claim: Claim, label: string) => boolean): Task[] =>
    some
      .map((task) => ({ ...task, claims: task.claims.filter((one) => keeps(one, `${task.module}: ${one.name}`)) }))
      .filter(({ claims }) => claims.length > 0);
  const ofKind = narrowed(tasks, ({ kind }) => covers === true || kind !== "cover");
  if (ofKind.length === 0) {
    const hint = tasks.some(({ claims }) => claims.length > 0) ? "; ask for its cover points, or add one" : "";
    throw new InputError(`there is nothing to prove: ${tasks[0].module} has no assertion${hint}`);
  }
  const stray = only.find((text) => narrowed(ofKind, (_, label) => label.includes(text)).length === 0);
  if (stray !== undefined) throw new InputError(`no property's name holds ${show(stray)}`);
  return narrowed(ofKind, (_, label) => only.length === 0 || only.some((text) => label.includes(text)));
}

/** Two memories that start alike merge into one, and ones that do not may be beyond the solver. */
async function fromAnyStartOrZero(task: Task, solver: Solver, options: ProofOptions): Promise<Property[]> {
  if (!task.netlist.memories.some(({ unset }) => unset)) return propertiesOf(task, solver, options);
  const { timeout = DEFAULT_TIMEOUT } = options;
  const free = await propertiesOf(task, solver, options, timeout / 3);
  const isOpen = ({ status }: Property): boolean => status === "unknown";
  if (!free.some(isOpen)) return free;
  const zero = await propertiesOf({ ...task, startsAtZero: true }, solver, options, (2 * timeout) / 3);
  return free.map((property, k) => {
    const other = zero[k];
    if (!isOpen(property)) return property;
    return other.status === "proved"
      ? { ...other, notes: [...other.notes, FROM_ZERO] }
      : other.trace
        ? other
        : property;
  });
}

async function propertiesOf(task: Task, solver: Solver, options: ProofOptions, seconds?: number): Promise<Property[]> {
  const { netlist, claims } = task;
  const { depth = DEFAULT_DEPTH + (task.latency ?? 0), timeout = DEFAULT_TIMEOUT, signal } = options;
  const deadline = new Deadline(seconds ?? timeout, signal);
  // A module that reads its reset may need it to reach its first state, as Verilog without initial values does.
  const startsInReset = options.reset === "start" || netlist.nodes.some(({ kind }) => kind === "reset");
  const opening = ({ first }: Circuit): Literal => (startsInReset ? first : LOW);
  const checks = [...task.given, ...claims.map(({ check }) => check)];
  const circuit = await Circuit.of(
    checks.flatMap(({ when, condition, trigger = when }) => [when, condition, trigger]),
    (own) => own.aig.or(opening(own), options.reset === "start" ? LOW : own.aig.variable()),
    (unit) => floatTemplate(unit, solver.yosys),
    task.keyOf,
    task.startsAtZero,
  );
  const { aig } = circuit;
  const goalOf = ({ kind, when, condition }: Check, latency?: number): Goal => ({
    when: aig.and(not(circuit.reset), circuit.bitOf(when)),
    event: kind === "cover" ? circuit.bitOf(condition) : not(circuit.bitOf(condition)),
    latency,
  });
  const happens = ({ when, event }: Goal): Literal => aig.and(when, event);
  const given = not(aig.any(task.given.map((check) => happens(goalOf(check)))));
  const question: Question = { system: circuit, given, solver, depth, untilFirst: task.untilFirst };

  const quiet = aig.or(opening(circuit), not(circuit.reset));
  const consistencyWithin = async (part: number): Promise<Consistency> => {
    const found = await consistencyOf(question, quiet, deadline.share(part));
    if (found.met === false) throw contradiction(task, found.lasts);
    return found;
  };
  let consistency = await consistencyWithin(1 / 4);

  const goals = new Map(claims.map((claim) => [claim, goalOf(claim.check, claim.latency)]));
  const searchFor = async (some: Claim[], goal: (claim: Claim) => Goal, part: number): Promise<[Claim, Finding][]> =>
    (await search(question, some.map(goal), deadline.share(part))).map((finding, k) => [some[k], finding]);
  const [covers, assertions] = [true, false].map((wanted) =>
    claims.filter(({ kind }) => (kind === "cover") === wanted),
  );
  const findings = new Map([
    ...(await searchFor(assertions, (claim) => goals.get(claim)!, covers.length > 0 ? 2 / 3 : 7 / 8)),
    ...(await searchFor(covers, (claim) => goals.get(claim)!, 7 / 8)),
  ]);
  // An assertion of a constant 0, as `$error` becomes, says just that its `when` never holds.
  const conditional = assertions.filter(
    (claim) => !findings.get(claim)!.run && (claim.check.trigger || goals.get(claim)!.event !== HIGH),
  );
  const triggerOf = ({ check, latency }: Claim): Goal => ({
    ...goalOf({ ...check, when: check.trigger ?? check.when }, latency),
    event: HIGH,
  });
  const triggers = new Map(await searchFor(conditional, triggerOf, 1 / 2));
  if (consistency.isLate && [...findings.values()].some(({ never }) => never)) consistency = await consistencyWithin(1);
  const doubt = consistency.met ? undefined : doubtOf(task, consistency, timeout);

  const properties: Property[] = [];
  for (const claim of claims) {
    const { name, kind, source } = claim;
    const finding = findings.get(claim)!;
    const verdict = verdictOn(claim, finding, triggers.get(claim), depth, doubt);
    const stimulus = finding.run && stimulusOf(circuit, given, happens(goals.get(claim)!), finding.run);
    const trace = stimulus ? await replay(task, claim, stimulus) : null;
    properties.push({ module: task.module, name, kind, source, ...verdict, trace });
  }
  return properties;
}
