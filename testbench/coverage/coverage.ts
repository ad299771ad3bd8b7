import { randomBytes } from "node:crypto";
import { realpathSync } from "node:fs";
import { suggest } from "../../rtl-model/support/basics/suggest.js";
import { show } from "../../rtl-model/support/basics/wording.js";
import { checkBoolean, checkOptionKeys } from "../../rtl-model/support/checks.js";
import { InputError } from "../../rtl-model/support/errors.js";
import { writeFileAtomically } from "../../rtl-model/support/files/atomic-file.js";
import type { Netlist, Scope, SourceLine } from "../../rtl-model/toolchain/netlist/netlist.js";
import type { Simulator } from "../../rtl-model/toolchain/simulation/simulator.js";
import { annotate, type AnnotatedSource } from "./annotate.js";
import { coverageText, readCoverage } from "./file.js";
import { type Goal, lineageOf, moduleKey, NOTHING } from "./goals.js";
import { groupsOf } from "./groups.js";
import { type CoverageOptions, instrument, type Instrumented } from "./instrument.js";
import { type FileCoverage, lcovRecord, linesOf } from "./lines.js";
import { type CoverageReport, reportOf } from "./report.js";
import { SourceFiles } from "./sources.js";
import { summaryLines, type SummaryOptions } from "./summary.js";
import { EMPTY, Tally } from "./tally.js";
import { type CoverageMinimum, CoverageShortfall, judgeBy, type MinimumOptions } from "./threshold.js";

/** Adds up coverage over any number of simulations, by instance and by module. */
export class Coverage {
  private readonly tally = new Tally();
  /** Random, since two runs that reach the same counts are still two. */
  private readonly run = randomBytes(8).toString("hex");
  private readonly files = new SourceFiles();
  private readonly instrumented = new WeakMap<Netlist, Instrumented>();
  /** By the top module, which a simulator's copy of a netlist shares with it. */
  private readonly recorded = new WeakMap<Scope, Instrumented["goals"]>();
  /** If there is a limit, the `moduleKey` of each goal within it. */
  private limit?: ReadonlySet<string>;

  constructor(private readonly options: CoverageOptions = {}) {
    checkOptionKeys("Coverage", options, ["toggles", "branches"], RangeError);
    const { toggles = "signals", branches = true } = options;
    if (toggles !== "signals" && toggles !== "registers") {
      throw new RangeError(`toggles must be "signals" or "registers", not ${JSON.stringify(toggles)}`);
    }
    checkBoolean("branches", branches, RangeError);
  }

  /** Reads and merges the files that `save` or `sbm verify --coverage` wrote. */
  static load(files: string | readonly string[]): Coverage {
    const paths = [files].flat();
    if (paths.length === 0 || paths.some((path) => typeof path !== "string")) {
      throw new InputError(`Coverage.load takes a path or a list of paths, not ${show(files)}`);
    }
    const coverage = new Coverage();
    const seen = new Set<string>();
    for (const file of paths) {
      const contents = readCoverage(file);
      const real = realpathSync(file);
      if (seen.has(real)) throw new InputError("this file is given twice, which would double its counts", { file });
      seen.add(real);
      coverage.tally.add(contents, file);
      coverage.files.lookBeside(file);
    }
    return coverage;
  }

  /** Writes the coverage file, atomically. */
  save(file: string): void {
    writeFileAtomically(file, coverageText(this.tally));
  }

  /** Adds another's goals and counts to this one's. */
  merge(other: Coverage): this {
    if (!(other instanceof Coverage)) {
      throw new TypeError(`merge takes a Coverage, not ${show(other)}; see Coverage.load`);
    }
    this.tally.add(other.tally);
    this.files.learnFrom(other.files);
    return this;
  }

  /** A copy that has only the modules, instances and cover groups of these names, and the instances within them. */
  only(...names: string[]): Coverage {
    const { goals, sources, groups, notes, runs } = this.tally;
    const known = [...new Set(goals.flatMap(({ module, instance }) => [module, ...(instance?.split(".") ?? [])]))];
    const unknown = names.find((name) => !known.includes(name));
    if (unknown !== undefined) {
      throw new InputError(`nothing named ${show(unknown)} has anything to cover; ${suggest(unknown, known)}`);
    }
    const roots = new Set(goals.flatMap(({ module, instance }) => (names.includes(module) && instance) || []));
    const isWithin = ({ instance }: Goal): boolean =>
      !!instance && lineageOf(instance).some((path) => roots.has(path) || names.includes(path.split(".").at(-1)!));
    const keys = new Set(goals.filter(isWithin).map(moduleKey));
    const kept = goals.filter((goal) => (goal.instance === undefined ? keys.has(moduleKey(goal)) : isWithin(goal)));
    const copy = new Coverage(this.options);
    const used = new Set(kept.flatMap(({ file, module }) => [file, module]));
    const inUse = (hashes: Map<string, string>): Map<string, string> =>
      new Map([...hashes].filter(([name]) => used.has(name)));
    copy.tally.add({ goals: kept, sources: inUse(sources), groups: inUse(groups), notes, runs });
    copy.files.learnFrom(this.files);
    return copy;
  }

  report(): CoverageReport {
    return reportOf(this.tally);
  }

  /** The report as a table, with the dead instances and the first few misses. */
  summary(options: SummaryOptions = {}): string {
    checkOptionKeys("summary", options, ["missed"], RangeError);
    return summaryLines(this.report(), options).join("\n");
  }

  /** Throws a `CoverageShortfall` unless these percentages are reached. */
  require(minimum: CoverageMinimum, options?: MinimumOptions): void {
    const shortfalls = judgeBy(minimum, options)(this.report());
    if (shortfalls.length > 0) throw new CoverageShortfall(shortfalls);
  }

  /** The counts of each source line that has a goal. */
  lines(): FileCoverage[] {
    return linesOf(this.tally.goals);
  }

  /** The same as the text of an lcov tracefile. */
  lcov(): string {
    const pathOf = (file: string): string => this.files.find(file, this.tally.sources.get(file)!);
    return this.lines()
      .map(({ file, lines }) => lcovRecord(pathOf(file), lines))
      .join("");
  }

  /** @internal The sources of what was simulated in this process, with the goals and these faults on their lines. */
  annotated(survivors: readonly { readonly id: string; readonly source: SourceLine }[] = []): AnnotatedSource[] {
    const place = this.files.placer(new Map());
    const placed = survivors.map(({ id, source }) => ({ id, ...place(source) }));
    return annotate(this.tally.goals, placed, (file) => this.files.read(file));
  }

  /** @internal Makes this circuit the whole goal. Others count for the modules that they share with it, and for no instance. */
  limitTo(netlist: Netlist): this {
    this.instrument(netlist);
    this.limit = new Set(this.tally.goals.map(moduleKey));
    return this;
  }

  /** @internal The netlist to simulate in place of this one. */
  instrument(netlist: Netlist): Netlist {
    if (this.instrumented.has(netlist)) return this.instrumented.get(netlist)!.netlist;
    const { limit } = this;
    const sources = new Map<string, string>();
    const made = instrument(
      netlist,
      this.options,
      this.files.placer(sources),
      (goal) => limit?.has(moduleKey(goal)) ?? true,
    );
    const goals = limit
      ? made.goals.map(({ goal, read }) => ({ goal: { ...goal, instance: undefined }, read }))
      : made.goals;
    if (!limit) {
      this.tally.add({
        ...EMPTY,
        sources,
        notes: made.notes,
        goals: goals.map(({ goal }) => ({ ...goal, ...NOTHING })),
      });
    }
    this.instrumented.set(netlist, made);
    this.recorded.set(made.netlist.top, goals);
    return made.netlist;
  }

  /** @internal Takes in what a simulator of an instrumented netlist has reached, or of a rewritten copy of one. */
  collect(simulator: Simulator, instrumented: Netlist = simulator.netlist): void {
    for (const group of groupsOf(simulator, true)) this.tally.add(group);
    const goals = this.recorded.get(instrumented.top)!.map(({ goal, read }) => ({ ...goal, ...read(simulator) }));
    this.tally.add({ ...EMPTY, goals });
    this.tally.runs.add(this.run);
  }

  /** @internal A bench that has failed reaches nothing, but its cover groups are goals all the same. */
  collectGoals(simulator: Simulator): void {
    for (const group of groupsOf(simulator, false)) {
      if (![...group.groups.keys()].some((name) => this.tally.groups.has(name))) this.tally.add(group);
    }
  }
}
