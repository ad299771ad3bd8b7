/** The card's resources and clock for a design. */
import { SbmCard } from "../../circuit/card/sbm-card.js";
import type { Design } from "../../spec/design/design.js";
import { withoutSourceLines } from "../../toolchain/hdl/source-line.js";
import { assess, type Target } from "../../toolchain/resources/assess.js";
import { loadDevice } from "../../toolchain/resources/devices/load.js";
import { TemplateLibrary } from "../../toolchain/resources/graph/template-library.js";
import type { ResourceReport, ResourceSummary } from "../../toolchain/resources/report.js";

/** The registers and coefficients are set before a run. The ramps move on while a step's sums are still being made. */
export const STEADY_MODULES = ["register_file", "coefficients", "alpha_ramp", "chaos_ramp"];

const untraced = new TemplateLibrary();

function targetOf({ device, clockMHz }: Design): Target {
  return { device: loadDevice(device), clockMHz, multicycle: STEADY_MODULES };
}

/** Quick enough for every point of a sweep. */
export function summarizeResources(design: Design): ResourceSummary {
  const target = targetOf(design);
  return assess(withoutSourceLines(() => untraced.entryFor(SbmCard, design)).template, target).summary;
}

/** The same figures, with those of each module and the longest path's source lines. */
export function reportResources(design: Design): ResourceReport {
  const target = targetOf(design);
  return assess(new TemplateLibrary().entryFor(SbmCard, design).template, target).report();
}
