import { basename } from "node:path";
import { withShownPaths } from "../../reports/command/paths.js";
import type { Input } from "../../reports/command/rerun.js";
import type { Comparison } from "../../reports/compare/result.js";
import type { Provenance } from "../../reports/html/kit/index.js";
import type { BacktestResult } from "../../reports/portfolio/result.js";
import type { SearchResult } from "../../reports/search/result.js";
import type { SweepResult } from "../../reports/sweep/result.js";
import type { CardModules } from "../../rtl-model/engines/modules/card-modules.js";
import { checkOptionKeys } from "../../rtl-model/support/checks.js";
import { InputError } from "../../rtl-model/support/errors.js";
import { modulesOf, type ReplaceOption } from "../inputs/modules/replace.js";
import type { Estimate } from "../solving/estimate/result.js";
import { show } from "../../rtl-model/support/basics/wording.js";
import type { SolveResult } from "../solving/solver/result.js";
import type { StreamResult } from "../solving/solver/stream/result.js";
import { createDesign } from "../../rtl-model/spec/design/design.js";
import { createHostProfile } from "../../rtl-model/spec/design/host-profile.js";
import type { VerifyReport } from "../../testbench/verify.js";
import { isVerifyResult } from "./verify/result.js";

export interface ReportOptions {
  /** Where the problem comes from, for the top of the page. What `loadProblem` returns will do. */
  readonly source?: {
    readonly file?: string | null;
    readonly description: string;
    readonly warnings?: readonly string[];
    /** The files and how they were read. Without it the page can offer no command. */
    readonly input?: Input;
  };
  /** The modules that the call was given, which its result only names. */
  readonly replace?: ReplaceOption;
}

type Source = NonNullable<ReportOptions["source"]>;

function modulesFor(
  { replaced = [] }: SolveResult | Estimate,
  replace: ReplaceOption | undefined,
): Promise<CardModules> {
  const [used, given] = [replaced, Object.keys(replace ?? {})].map((names) => names.toSorted().join(", "));
  if (used === given) return modulesOf(replace);
  throw new InputError(
    `replace must hold the modules that the result was made with (${used || "none"}), since the page draws them`,
  );
}

/** A result that an earlier release saved lacks the keys added since, whose defaults are what it ran with. */
function withLaterKeys<Result extends SolveResult | Estimate | StreamResult>(result: Result): Result {
  return { ...result, design: createDesign(result.design), host: createHostProfile(result.host) };
}

/** What `loadProblem` returns has its problem, so a source that is not the result's shows. */
function checkedAgainst(result: object, source: Source): Source {
  type HasProblem = { readonly problem?: SolveResult["problem"] | null };
  const [solved, loaded] = [result, source].map((one) => (one as HasProblem | undefined)?.problem);
  const isOther =
    solved && loaded && (["kind", "size", "edges", "goal"] as const).some((key) => solved[key] !== loaded[key]);
  if (!isOther || !source.input) return source;
  return { ...source, input: { ...source.input, obstacle: "the problem that was solved is not the source's" } };
}

function provenanceOf(source: Source | undefined, replace: ReplaceOption | undefined): Provenance {
  if (!source) return { warnings: [], replace };
  const { input, file = input?.files.length === 1 ? input.files[0] : null, description, warnings = [] } = source;
  const shown = (text: string): string => withShownPaths(text, input?.files ?? [file ?? ""]);
  const name = file && !description.startsWith(file) ? `${basename(file)}: ` : "";
  return { origin: name + shown(description), warnings: warnings.map(shown), input, replace };
}

/** One page that needs no other file, for a result of `solve`, `solveStream`, `estimate`, `sweep`, `search`, `backtest`, `compare` or `verify`, or its JSON. */
export async function htmlReport(
  result:
    SolveResult | StreamResult | Estimate | SweepResult | SearchResult | BacktestResult | Comparison | VerifyReport,
  options: ReportOptions = {},
): Promise<string> {
  checkOptionKeys("htmlReport", options, ["source", "replace"]);
  // The command line's JSON has a source of its own.
  const { source = (result as ReportOptions | undefined)?.source, replace } = options;
  if (source && typeof source.description !== "string") {
    throw new InputError(`source must be an object with a description, not ${show(source)}`);
  }
  const heading = provenanceOf(source && checkedAgainst(result, source), replace);
  if (isVerifyResult(result)) return (await import("./verify/verify-page.js")).verifyPage(result, replace);
  if (result?.version === 1) {
    if ("runs" in result && "engine" in result) {
      return (await import("./solve-page.js")).solvePage(
        withLaterKeys(result),
        heading,
        await modulesFor(result, replace),
      );
    }
    if ("bottleneck" in result) {
      return (await import("./estimate-page.js")).estimatePage(
        withLaterKeys(result),
        heading,
        await modulesFor(result, replace),
      );
    }
    if ("results" in result) return (await import("./stream-page.js")).streamPage(withLaterKeys(result), heading);
    if ("points" in result) return (await import("../../reports/html/sweep/sweep-page.js")).sweepPage(result, heading);
    if ("runnersUp" in result) {
      return (await import("../../reports/html/search/search-page.js")).searchPage(result, heading);
    }
    if ("strategies" in result) {
      return (await import("../../reports/html/portfolio/backtest-page.js")).backtestPage(result, heading);
    }
    if ("groups" in result) {
      return (await import("../../reports/html/compare/compare-page.js")).comparePage(result, heading);
    }
  }
  throw new InputError(
    `htmlReport takes an awaited result of solve, solveStream, estimate, sweep, search, backtest, compare or verify, not ${show(result)}`,
  );
}
