import { grouped } from "../../rtl-model/support/basics/numbers.js";
import {
  type ModuleResources,
  RESOURCE_KEYS,
  type ResourceReport,
  type Resources,
  type ResourceSummary,
} from "../../rtl-model/toolchain/resources/report.js";
import { harmless } from "../text/harmless.js";
import { alignColumns } from "../text/layout.js";
import { fixedPercent } from "../text/numbers.js";
import { demandsOf } from "./demands.js";

const NAMES: Record<keyof Resources, string> = {
  dsp: "DSP blocks",
  ramBlocks: "RAM blocks",
  logic: "logic",
  registers: "registers",
};

/** A table of the circuit against its device, and the verdict. */
export function resourceLines(summary: ResourceSummary): string[] {
  const { device, basis } = summary;
  const rows = demandsOf(summary).map(({ key, unit, used, shell, capacity, share }) => {
    return [NAMES[key], harmless(unit), ...[used, shell, capacity].map(grouped), fixedPercent(share), basis];
  });
  const table = alignColumns([["", "", "circuit", "shell", "device", "full", ""], ...rows], [2, 3, 4, 5]);
  return [...table, summary.fits ? `the design fits the ${harmless(device.title)}` : misfit(summary)];
}

function misfit({ device, reasons }: ResourceSummary): string {
  return harmless(`the design does not fit the ${device.title}: ${reasons.join("; ")}`);
}

/** A table of the modules, each with all below it, down to `depth` levels under the top. */
export function moduleLines({ modules, device }: ResourceReport, depth = Infinity): string[] {
  const rowsOf = ({ name, instances, resources, children }: ModuleResources, level: number): string[][] => [
    [
      "  ".repeat(level) + harmless(instances > 1 ? `${name.replace(/_?\d+$/, "")} x ${instances}` : name),
      ...RESOURCE_KEYS.map((key) => grouped(resources[key])),
    ],
    ...(level < depth ? children.flatMap((child) => rowsOf(child, level + 1)) : []),
  ];
  const heading = ["", ...RESOURCE_KEYS.map((key) => harmless(device.units[key]))];
  return alignColumns([heading, ...rowsOf(modules, 0)], [1, 2, 3, 4]);
}

/** The clock asked for against the plausible one, and the longest path hop by hop. */
export function clockLines({
  askedMHz,
  plausibleMHz,
  delayNs,
  basis,
  path,
  limitedBy,
}: ResourceReport["clock"]): string[] {
  const verdict = `${askedMHz} MHz asked, up to ${plausibleMHz} MHz plausible (${basis})`;
  const rows = path.map((hop) => [`${hop.delayNs.toFixed(2)} ns`, ...[hop.what, hop.signal, hop.source].map(harmless)]);
  const where = limitedBy === undefined ? "" : ` on the clock "${harmless(limitedBy)}", which limits,`;
  return [
    `${verdict}; the longest path${where} takes ${delayNs.toFixed(2)} ns`,
    ...(rows.length > 0 ? alignColumns(rows, [0]) : []),
  ];
}

/** What a user must hear of even without asking for resources. */
export function resourceWarnings(summary: ResourceSummary): string[] {
  const { warning } = summary.clock;
  return [...(summary.fits ? [] : [misfit(summary)]), ...(warning === null ? [] : [harmless(warning)])];
}
