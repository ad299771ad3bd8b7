import type { RunParameters } from "../../../hal/job.js";
import { createHostProfile } from "../../../rtl-model/spec/design/host-profile.js";
import { InputError } from "../../../rtl-model/support/errors.js";
import type { Engine } from "../../solving/solver/engines.js";
import { PARAMETER_KEYS } from "../../solving/solver/options.js";
import { pick } from "../../studies/sweep/keys.js";
import type { SweepOptions } from "../../studies/sweep/options.js";
import { designChanges } from "../options/design.js";
import { likeJobsFrom } from "../options/stream.js";
import { studyFrom } from "../options/study.js";
import type { SweepArguments } from "./options.js";

type OfSweepsAlone =
  "target" | "objectives" | "waive" | "size" | "edges" | "density" | "tune" | "tune-trials" | "csv" | "columns";

/** The options that a sweep and a search share. */
export function sharedOptionsFrom(
  args: Omit<SweepArguments, OfSweepsAlone>,
  vary: SweepOptions["vary"],
): Omit<SweepOptions, OfSweepsAlone | "problem"> {
  const { where, design, replace } = args;
  const hostChanges = args["host-set"] ?? {};
  const twice = Object.keys({ ...hostChanges, ...pick(args, ["penalty"]) }).find((key) => Object.hasOwn(vary, key));
  if (twice !== undefined) throw new InputError(`${twice} is both set and varied; keep one`);
  return {
    ...{ vary, where, design, replace },
    toggleRate: args["toggle-rate"],
    set: designChanges(args),
    host: vary.host ? (args.host ?? hostChanges) : createHostProfile(args.host, hostChanges),
    engine: args.engine as Engine | undefined,
    ...pick<Partial<RunParameters>>(args, PARAMETER_KEYS),
    ...likeJobsFrom(args),
    ...studyFrom(args),
  };
}
