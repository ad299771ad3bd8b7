import { checkSize } from "../../../hal/job.js";
import type { SearchResult } from "../../../reports/search/result.js";
import {
  type Algorithm,
  ALGORITHM_PARAMETER_NAMES,
  ALGORITHM_SPECS,
} from "../../../rtl-model/spec/design/algorithms.js";
import { MAX_SPINS } from "../../../rtl-model/spec/design/design.js";
import { InputError } from "../../../rtl-model/support/errors.js";
import { SeededRandom } from "../../inputs/market/random.js";
import { Circuits } from "../runner/circuits.js";
import { STUDY_KEYS } from "../runner/options.js";
import { parseConstraints } from "../sweep/analysis/constraints.js";
import { describeObjective, overAllCards, parseObjectives } from "../sweep/analysis/objectives.js";
import { baseOf } from "../sweep/grid/base.js";
import { SweptModules } from "../sweep/grid/replacements.js";
import { pick } from "../sweep/keys.js";
import { streamOf, type SweepOptions } from "../sweep/options.js";
import { requestOf } from "../sweep/request.js";
import { confirm, planOf } from "./confirm.js";
import { explore } from "./explore.js";
import { Findings } from "./findings.js";
import { type Requirements, requirementsOf, type SearchOptions, sweptOptions } from "./options.js";
import { Estimates } from "./pricing/estimates.js";
import { ShapeSearch } from "./pricing/shape-search.js";
import { Specification } from "./pricing/specification.js";
import { Proposals } from "./proposals.js";
import { DynamicsSpace } from "./space/dynamics.js";
import { Space, variedAxes } from "./space/space.js";
import { Standings } from "./standings.js";
import { Sampling } from "./trials/sampling.js";
import { Solver } from "./trials/solver.js";

/** Finds the design and job parameters that meet a specification with the best objective, and confirms them on fresh seeds. */
export async function search(options: SearchOptions): Promise<SearchResult> {
  const requirements = requirementsOf(options);
  const { problems, confidence, budget, seed } = requirements;
  const { where = [], engine = "fast", defaultSpace = true, toggleRate, signal } = options;
  const swept = sizedFor(requirements, options);
  const modules = new SweptModules(swept);
  const varied = variedAxes(swept, modules);
  const request = requestOf({ ...sweptOptions(options), defaultSpace: options.defaultSpace }, modules);
  await modules.checkNames(Object.keys(swept.vary));
  const circuits = new Circuits(modules.labeller.sources);
  await circuits.loadAll();
  const [asked] = await parseObjectives([options.objective ?? "logic"], problems[0].goal);
  const objective = swept.vary.fpgas ? overAllCards(asked) : asked;
  const constraints = await parseConstraints(where, true);
  const stream = streamOf(
    swept,
    [objective, ...constraints].flatMap(({ names }) => names),
  );
  const base = { ...(await baseOf(swept)), parameters: {} };

  const space = new Space(swept, varied, base, problems, defaultSpace);
  const dynamics = new DynamicsSpace(swept, space, problems, defaultSpace);
  const estimates = new Estimates(space, { base, modules, circuits, toggleRate, stream, signal });
  const shapeSearch = new ShapeSearch(space, estimates, new Specification(constraints, objective));
  const solver = new Solver(requirements, engine, circuits, pick(options, STUDY_KEYS));
  const standings = new Standings(space, shapeSearch, new Sampling(confidence, space.runs.values as number[]), solver);
  const proposals = new Proposals(standings, dynamics, new SeededRandom(seed));

  let isComplete = false;
  try {
    const plan = planOf(solver.ordersLeft);
    await explore(standings, proposals, plan.exploring);
    const { point, ...nearest } = proposals.nearest!;
    if (!point) throw new InputError(`no design in the space can be built: ${nearest.reason}`);
    const confirmations = await confirm(standings, plan);
    const findings = new Findings(standings, estimates, confirmations);
    const won = await findings.ofWinner();
    const usual = dynamics.starts(point.design.algorithm)[0];
    const nearestMiss = won ? null : await findings.nearestMiss({ ...nearest, point }, usual);
    isComplete = true;
    return {
      version: 1,
      request,
      problems: problems.map(({ kind, size, edges, goal }, k) => ({
        kind,
        size,
        edges,
        goal,
        target: requirements.targets[k],
      })),
      ...{ where: [...where], objective: describeObjective(objective), confidence, seed },
      space: searchedValues(space, dynamics),
      ...{ budget, solves: solver.solves, runs: solver.runs, estimates: estimates.count },
      confirmations: confirmations.length,
      ...(won ?? { best: null, runnersUp: [], binding: [] }),
      nearestMiss,
      warnings: [...neverBuilt(space, estimates), ...warningsOf(standings, swept)],
    };
  } finally {
    await solver.close(isComplete);
  }
}

/** Costs are those of the largest problem, on a card that just holds it unless the user says what the card holds. */
function sizedFor({ problems }: Requirements, options: SearchOptions): SweepOptions {
  const swept = sweptOptions(options);
  const { design, set, vary } = swept;
  const [size, edges] = (["size", "edges"] as const).map((key) => Math.max(...problems.map((problem) => problem[key])));
  checkSize(size, MAX_SPINS);
  const isGiven =
    (set?.spins ?? vary.spins ?? vary.design ?? (typeof design === "object" ? design?.spins : design)) !== undefined;
  return { ...swept, size, edges, ...(!isGiven && options.defaultSpace !== false && { set: { ...set, spins: size } }) };
}

function parametersIn(space: Space): string[] {
  const algorithms = (space.axis("algorithm")?.values ?? [null]).map((algorithm) =>
    space.designValue(algorithm === null ? {} : { algorithm }, "algorithm"),
  );
  return algorithms.flatMap((algorithm) => Object.keys(ALGORITHM_SPECS[algorithm as Algorithm].parameters));
}

function searchedValues(space: Space, { free }: DynamicsSpace): SearchResult["space"] {
  const idle: string[] = ALGORITHM_PARAMETER_NAMES.filter((name) => !parametersIn(space).includes(name));
  return Object.fromEntries([
    ...space.axes.filter(({ values }) => values.length > 1).map(({ key, values }) => [key, values]),
    ...free.filter((name) => !idle.includes(name)).map((name) => [name, null]),
  ]);
}

/** The default ranges of numbers are meant to run past what can be built, so they are left out. */
function neverBuilt({ axes }: Space, estimates: Estimates): string[] {
  return axes
    .filter(({ values, isDefault, isOrdered }) => values.length > 1 && !(isDefault && isOrdered))
    .flatMap(({ key, values }) => {
      const reasons = values.map((value) => estimates.whyNeverBuilt(key, value));
      const lost = values.filter((_, place) => reasons[place] !== undefined);
      if (lost.length === 0) return [];
      return `no design that was tried with ${key}=${lost.join(",")} could be built: ${reasons.find(Boolean)}`;
    });
}

function warningsOf(standings: Standings, options: SweepOptions): string[] {
  const fallbacks = new Set(standings.all().flatMap(({ fallback }) => fallback ?? []));
  const isIdle = (name: (typeof ALGORITHM_PARAMETER_NAMES)[number]): boolean =>
    (options.vary[name] ?? options[name]) !== undefined && !parametersIn(standings.space).includes(name);
  return [
    ...[...fallbacks].map((reason) => `rtl made some of the solves, since ${reason}`),
    ...ALGORITHM_PARAMETER_NAMES.filter(isIdle).map(
      (name) => `no algorithm that was searched has the parameter ${name}`,
    ),
  ];
}
