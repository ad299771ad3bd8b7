/** The command that makes a search again, and a candidate as a design file and as commands. */
import type { DesignSettings } from "../../rtl-model/spec/design/design.js";
import { type Command, type Input, rerun } from "../command/rerun.js";
import { differencesOf } from "../command/settings.js";
import { estimateCommand, solveRecipe, studyRecipe } from "../sweep/commands.js";
import type { Candidate, SearchResult } from "./result.js";

/** `device` stands in for the design's. */
export function designFileOf({ design }: Candidate, device = design.device): DesignSettings {
  return { version: 1, ...differencesOf({ ...design, device }) };
}

/** A source that was given for one problem says nothing of the others. */
function checked(input: Input | undefined, { problems }: SearchResult): Input | undefined {
  return input && Math.max(1, input.files.length) === problems.length ? input : undefined;
}

export function searchCommand(result: SearchResult, source: Input | undefined): Command {
  const { request, problems, where, objective, confidence, budget, seed } = result;
  const input = checked(source, result);
  const recipe = studyRecipe(request, input, {
    target: problems.map(({ target }) => target).join(","),
    objective: `${objective.goal === "minimize" ? "min" : "max"}:${objective.name}`,
    ...{ where, confidence, budget, seed },
  });
  // A key that is set is not searched, and one of the base design is.
  const hasBase = typeof request?.design === "object" && request.defaultSpace !== false;
  const obstacles = [...(recipe.obstacles ?? []), hasBase && "the base design was given in memory"];
  return rerun("search", { ...recipe, input, obstacles });
}

/** For each problem, the command that solves it as the candidate does. `saved` is a file that holds its design. */
export function solveCommands(candidate: Candidate, result: SearchResult, source?: Input, saved?: string): Command[] {
  const input = checked(source, result);
  const job = { design: saved, ...candidate.parameters, engine: candidate.engine };
  return result.problems.map((_, place) => {
    const own = input && { ...input, files: input.files.slice(place, place + 1) };
    const recipe = solveRecipe(candidate, job, result.request, own);
    return rerun("solve", { ...recipe, ...(saved !== undefined && { design: undefined }) });
  });
}

/** The command that gives a candidate's costs, which are those of the largest problem. */
export function costCommand(candidate: Candidate, { problems, request }: SearchResult): Command {
  const [size, edges] = (["size", "edges"] as const).map((key) => Math.max(...problems.map((problem) => problem[key])));
  return estimateCommand({ ...candidate, size, ...(candidate.host.mappingNsPerEdge > 0 && { edges }) }, request);
}
