import { describeType } from "../../../support/numbers/types.js";
import { mainClock } from "../../netlist/clocks.js";
import type { Cell } from "../graph/cell.js";
import type { ClockSummary, PathHop } from "../report.js";
import type { Hop, Timing } from "./longest-path.js";

/** The dotted name from the top module down, as `pathOf` gives. */
function signalOf({ part, instance }: Cell): string {
  const names = part.name === undefined ? [] : [part.name];
  for (let inner = instance; inner.parent; inner = inner.parent) names.unshift(inner.name);
  return names.join(".") || instance.name;
}

function whatHappens({ cell, role, stages }: Hop): string {
  const { kind, type } = cell.part;
  const share = stages > 1 ? `, 1 of ${stages} stages` : "";
  const isRam = kind === "read" || kind === "memory";
  switch (role) {
    case "start":
      return `from ${kind === "input" ? "an input" : isRam ? "RAM" : "a register"}, with setup time`;
    case "end":
      return `to ${isRam ? "RAM" : cell.holdsState ? "a register" : "an output"}`;
    case "wire":
      return `wire to distant modules${share}`;
    case "floor":
      return "up to the device's shortest period";
    case "logic": {
      const shown = type.width === 1 ? (cell.operands[0]?.part.type ?? type) : type;
      return `${isRam || kind === "delay" ? "RAM read" : kind}, ${describeType({ ...shown, lanes: 1 })}${share}`;
    }
  }
}

export function describeHop(hop: Hop): PathHop {
  const { cell, delayNs } = hop;
  return { signal: signalOf(cell), what: whatHappens(hop), source: String(cell.part.source), delayNs };
}

/** `askedMHz` is the main clock's, and the others keep their ratios to it. */
export function judgeClock(askedMHz: number, timing: Timing): ClockSummary {
  const { periods } = timing;
  const [{ clock, delayNs }] = periods;
  const plausibleMHz = Math.floor(1000 / (delayNs * clock.ratio));
  const hasOthers = periods.some((period) => period.clock.name !== mainClock.name);
  const domains = periods.map(({ clock: { name, ratio }, delayNs }) => ({
    name,
    askedMHz: askedMHz * ratio,
    delayNs,
    plausibleMHz: Math.floor(1000 / delayNs),
  }));
  const several = hasOthers && { limitedBy: clock.name, domains };
  const summary = { askedMHz, delayNs, plausibleMHz, basis: "assumed", warning: null, ...several } as const;
  if (askedMHz <= plausibleMHz) return summary;
  const path = timing.hops(clock);
  const end = path.find(({ role }) => role === "end");
  const limit =
    !end || path.some(({ role }) => role === "floor")
      ? "the device's shortest period"
      : `the path to ${signalOf(end.cell)}`;
  const where = hasOthers ? ` on the clock "${clock.name}"` : "";
  const allowed = clock.name === mainClock.name ? "" : `${domains[0].plausibleMHz} MHz there, and so a main clock of `;
  const cause = `on assumed delays, ${limit}${where} takes ${delayNs.toFixed(2)} ns, which allows about ${allowed}${plausibleMHz} MHz`;
  return { ...summary, warning: `a clock of ${askedMHz} MHz is implausible: ${cause}` };
}
