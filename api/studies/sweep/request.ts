import type { StudyRequest } from "../../../reports/sweep/request.js";
import type { SweepValue } from "../../../reports/sweep/result.js";
import { PARAMETER_KEYS } from "../../solving/solver/options.js";
import { LIKE_JOB_KEYS } from "../../solving/solver/stream/options.js";
import { replacedBy, type SweptModules } from "./grid/replacements.js";
import type { SweepOptions } from "./options.js";

const KEYS = [
  ...["design", "set", "host", "engine", "toggleRate", "penalty", "size", "edges", "density"],
  ...["objectives", "waive", "tune", "defaultSpace", ...PARAMETER_KEYS, ...LIKE_JOB_KEYS],
];

/** The options of a sweep or a search as plain data, for its result. */
export function requestOf(
  options: SweepOptions & Pick<StudyRequest, "defaultSpace">,
  modules: SweptModules,
): StudyRequest {
  const given = Object.entries(options).filter(([key, value]) => KEYS.includes(key) && value !== undefined);
  const vary = Object.entries(options.vary).map(([key, values]) => [
    key,
    replacedBy(key) ? modules.axis(key, values) : (values as SweepValue[]),
  ]);
  const inMemory = Object.entries(modules.labeller.sources).flatMap(([label, source]) =>
    typeof source === "string" ? [] : [label],
  );
  const request = {
    vary: Object.fromEntries(vary),
    ...Object.fromEntries(given),
    ...(Object.keys(modules.everywhere).length > 0 && { replace: modules.everywhere }),
    ...(inMemory.length > 0 && { inMemory }),
  };
  // A copy, without the keys that JSON would drop.
  return JSON.parse(JSON.stringify(request)) as StudyRequest;
}
