/** Holds the clocks that are asked for against their longest paths. */
import { type ClockDomain, mainClock } from "../../netlist/clocks.js";
import type { ClockSummary, DomainSummary, ResourceSummary, Routing } from "../report.js";
import { overfull, rangeAround, roundedMHz } from "./congestion.js";
import { signalOf } from "./hops.js";
import type { Period, Timing } from "./longest-path.js";

/** The main clock's frequency. The others keep their ratios to it, except that those named here may be set apart. */
export interface Clocks {
  readonly clockMHz: number;
  readonly independentClocks?: readonly string[];
}

/** To the hertz, since a ratio of two frequencies does not give them back exactly. */
function askedOf({ clockMHz }: Clocks, { ratio }: ClockDomain): number {
  return ratio === 1 ? clockMHz : Math.round(clockMHz * ratio * 1e6) / 1e6;
}

export function isIndependent({ independentClocks = [] }: Clocks, { name }: ClockDomain): boolean {
  return name !== mainClock.name && independentClocks.includes(name);
}

export function slackOf(clocks: Clocks, { clock, delayNs }: Pick<Period, "clock" | "delayNs">): number {
  return 1000 / askedOf(clocks, clock) - delayNs;
}

export function reachableMHz(delayNs: number): number {
  return roundedMHz(1000 / delayNs, Math.floor);
}

/** The main clock's and those tied to it, the one that limits first; then the independent ones. */
export function periodsInOrder(clocks: Clocks, timing: Timing): Period[] {
  const { periods } = timing;
  const apart = periods.filter(({ clock }) => isIndependent(clocks, clock));
  const tied = periods.filter((period) => !apart.includes(period));
  return [...(tied.length > 0 ? tied : [timing.periodOf(mainClock)]), ...apart];
}

export function judgeClock(clocks: Clocks, timing: Timing, fit: Omit<ResourceSummary, "clock">): ClockSummary {
  const periods = periodsInOrder(clocks, timing);
  const rangeOf = (delayNs: number, ratio = 1): [number, number] => {
    const [low, high] = rangeAround(reachableMHz(delayNs * ratio));
    return [low, Math.min(high, reachableMHz(timing.floorNs * ratio))];
  };
  const domains = periods.map(({ clock, delayNs }): DomainSummary => ({
    name: clock.name,
    askedMHz: askedOf(clocks, clock),
    delayNs,
    slackNs: slackOf(clocks, { clock, delayNs }),
    plausibleMHz: reachableMHz(delayNs),
    rangeMHz: rangeOf(delayNs),
    independent: isIndependent(clocks, clock),
  }));
  const [{ clock, delayNs }] = periods;
  const askedMHz = clocks.clockMHz;
  const plausibleMHz = reachableMHz(delayNs * clock.ratio);
  const hasOthers = domains.some(({ name }) => name !== mainClock.name);

  const cause = (place: number): string => {
    const { name, delayNs, plausibleMHz } = domains[place];
    const { longest } = periods[place];
    const limit =
      longest && delayNs > timing.floorNs ? `the path to ${signalOf(longest.cell)}` : "the device's shortest period";
    const where = hasOthers ? ` on the clock "${name}"` : "";
    const asIf = fit.fits || timing.fullness < 1 ? "" : " and as if the design just fitted";
    return `on assumed delays${asIf}, ${limit}${where} takes ${delayNs.toFixed(2)} ns, which allows about ${plausibleMHz} MHz`;
  };
  const forMain = clock.name === mainClock.name ? "" : ` there, and so a main clock of ${plausibleMHz} MHz`;
  const warnings = domains.flatMap((domain, place) => {
    const [asked, most] = place === 0 ? [askedMHz, plausibleMHz] : [domain.askedMHz, domain.plausibleMHz];
    if (asked <= most || (place > 0 && !domain.independent)) return [];
    return `a clock of ${asked} MHz is implausible: ${cause(place)}${place === 0 ? forMain : ""}`;
  });
  return {
    askedMHz,
    delayNs,
    slackNs: domains[0].slackNs,
    plausibleMHz,
    rangeMHz: rangeOf(delayNs, clock.ratio),
    basis: "assumed",
    warning: warnings.join("; ") || null,
    routing: judgeRouting(timing, fit),
    ...(hasOthers && { limitedBy: clock.name, domains }),
  };
}

function judgeRouting({ fullness, slowdown }: Timing, { share, fits }: Omit<ResourceSummary, "clock">): Routing {
  const NAMES = { logic: "logic", ramBlocks: "RAM blocks", dsp: "DSP blocks" };
  const percent = (part: number): string => `${Number((100 * part).toFixed(1))}%`;
  const causes = overfull(share).map(
    ({ key, limit }) => `${percent(share[key])} of the ${NAMES[key]} (assumed limit ${percent(limit)})`,
  );
  // A misfit has its own warning.
  const isCrowded = fits && causes.length > 0;
  const warning = isCrowded ? `the design is too full to route: with the shell it takes ${causes.join(" and ")}` : null;
  return { fullness, slowdown, routable: fits && !isCrowded, warning };
}
