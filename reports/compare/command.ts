import { createHostProfile } from "../../rtl-model/spec/design/host-profile.js";
import { shownPath } from "../command/paths.js";
import { type Command, type Input, rerun } from "../command/rerun.js";
import { modulesIn, NOT_RECORDED } from "../command/request.js";
import type { Comparison } from "./result.js";

/** A relative path without a slash would be looked for on the PATH. */
function programName(python: string): string {
  const shown = shownPath(python);
  return python.includes("/") && !shown.includes("/") ? `./${shown}` : shown;
}

export function compareCommand(
  { request, design, host, settings, methods, graphs }: Comparison,
  input?: Input,
): Command {
  if (!request) return rerun("compare", { obstacles: [NOT_RECORDED] });
  const { replace, python, ...given } = request;
  const { trials, ...others } = settings;
  const { sizes, graphs: each, seed = settings.seed } = input?.options ?? {};
  const named = sizes === undefined ? input?.files.length : String(sizes).split(",").length * Number(each);
  const solvers = Object.keys(methods);
  return rerun("compare", {
    input: named === graphs.length ? input : undefined,
    ...{ design, host: createHostProfile(host), replace: modulesIn(replace) },
    options: {
      ...{ ...others, ...given, tuneTrials: trials || undefined },
      ...{ solvers: solvers.join(","), python: python && programName(python) },
    },
    obstacles: [
      seed !== settings.seed && "the graphs were drawn from another seed than the SBM's",
      solvers.length === 0 && "--solvers needs a solver",
    ],
  });
}
