import { checkParameters, JobError, type RunParameters } from "../../../../hal/job.js";
import { keyValues } from "../../../../reports/sweep/metrics.js";
import type { GridPlace, PointSetup, SweepValue } from "../../../../reports/sweep/result.js";
import { ALGORITHM_PARAMETER_NAMES } from "../../../../rtl-model/spec/design/algorithms.js";
import { designSchema } from "../../../../rtl-model/spec/design/design.js";
import { openClocksOf, withStandInClocks } from "../../../../rtl-model/spec/design/open-clocks.js";
import { createHostProfile } from "../../../../rtl-model/spec/design/host-profile.js";
import { parseSettings } from "../../../../rtl-model/support/settings.js";
import { DesignError, InputError } from "../../../../rtl-model/support/errors.js";
import { BlackBoxError } from "../../../../rtl-model/toolchain/netlist/black-boxes.js";
import { ElaborationError } from "../../../../rtl-model/toolchain/hdl/errors.js";
import { designOnDevice } from "../../../inputs/designs/on-device.js";
import { estimatedJob } from "../../../solving/estimate/options.js";
import { DEFAULT_PARAMETERS } from "../../../solving/solver/job.js";
import { variantParameters } from "../../../solving/solver/variants.js";
import type { Labels } from "../../runner/circuits.js";
import { pick, SWEEP_KEYS, UNCHANGED } from "../keys.js";
import type { Base } from "./base.js";

export interface Refusal {
  readonly reason: string;
}

/** The reason that a point cannot be built or run. Any other error is no fault of the point's, and is thrown on. */
export function refusalOf(error: unknown): Refusal {
  if ([DesignError, JobError, InputError, ElaborationError, BlackBoxError].some((kind) => error instanceof kind)) {
    return { reason: (error as Error).message };
  }
  throw error;
}

/** A point's setup or why it has none, and either way the keys' values as far as they are known. */
export function setUp(
  base: Base,
  { settings }: GridPlace,
  replace?: Labels,
): { readonly outcome: PointSetup | Refusal; readonly known: Record<string, SweepValue> } {
  const baseDesign = base.design.named.get(settings.design ?? UNCHANGED)!;
  const designChanges = { ...base.design.set, ...pick(settings, SWEEP_KEYS.design) };
  const baseHost = base.hosts.get(settings.host ?? UNCHANGED)!;
  const hostChanges = pick(settings, SWEEP_KEYS.host);
  const { runs, steps } = DEFAULT_PARAMETERS;
  const varied = pick<Partial<RunParameters>>(settings, SWEEP_KEYS.parameters);
  const parameters = { runs, steps, ...base.parameters, ...varied };
  const { size: givenSize = base.size } = pick<{ size?: number }>(settings, ["size"]);
  const maxClocks = openClocksOf(baseDesign, designChanges);
  const knownOf = (setup: PointSetup): Record<string, SweepValue> => {
    const known = keyValues(setup);
    for (const key of maxClocks) delete known[key];
    return known;
  };
  try {
    const design = designOnDevice(baseDesign, withStandInClocks(baseDesign, designChanges));
    const { host, size, edges } = estimatedJob({
      design,
      host: createHostProfile(baseHost, hostChanges),
      size: givenSize,
      edges: base.edges,
      density: base.density,
    });
    // Algorithms may be varied too, so each takes only the parameters that it has.
    const common = { ...parameters };
    for (const name of ALGORITHM_PARAMETER_NAMES) delete common[name];
    const variant = variantParameters(design.algorithm, parameters);
    // Tuning would take a default that is written out for one that the user has fixed.
    const own = { ...common, ...(base.parameters.tune ? pick<object>(parameters, Object.keys(variant)) : variant) };
    checkParameters(own);
    const setup = {
      design,
      ...(maxClocks.length > 0 && { maxClocks }),
      host,
      ...(replace && { replace }),
      size,
      ...(host.mappingNsPerEdge > 0 && edges !== undefined && { edges }),
      parameters: own,
    };
    return { outcome: setup, known: knownOf(setup) };
  } catch (error) {
    // A constraint may be there to rule out just such a point, so it still sees the keys that do not follow others.
    const design = { ...parseSettings("design", designSchema, baseDesign), ...designChanges } as PointSetup["design"];
    const asked = { design, host: { ...baseHost, ...hostChanges }, size: givenSize ?? design.spins, parameters };
    return { outcome: refusalOf(error), known: knownOf(asked) };
  }
}
