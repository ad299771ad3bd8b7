/** The energy that a real card would take over one job: resources x clocks and toggles x the device's coefficients. */
import type { CountedToggles } from "../../rtl-model/toolchain/activity/module-toggles.js";
import type { Power } from "../../rtl-model/toolchain/resources/devices/schema.js";
import type { Inventory } from "../../rtl-model/toolchain/resources/report.js";
import { percent } from "../text/numbers.js";
import { type PoweredJob, TOGGLE_RATE } from "./activity.js";
import { type MemoryLoad, memoryLoadOf } from "./board-memory.js";
import { type Load, loadsOf } from "./loads.js";
import { PowerModel, SWITCHING } from "./power-model.js";
import type { Energy, EnergyFields, EnergyPart, EnergySummary } from "./result.js";
import { type LinkLoad, linkLoadOf } from "./ring-links.js";

/** Counted toggles, a toggle rate to assume, or by default `TOGGLE_RATE` with its range. */
export type Activity = CountedToggles | number | undefined;

type Coefficient = Power["staticW"];

const isAssumed = ({ basis }: Coefficient): boolean => basis === "assumed";

export function energyOf({ title, power, modules }: Inventory, job: PoweredJob, activity?: Activity): EnergyFields {
  if (!power) return { energy: null, energyLeftOut: `the file of the device "${title}" has no power section` };
  const counted = typeof activity === "object" ? activity : undefined;
  const loads = loadsOf(modules, job, counted);
  const { latency } = job;
  const [cards, memory, links] = [job.design.fpgas, memoryLoadOf(job), linkLoadOf(job.design, power)];
  const [likely, low, high] = (["value", "low", "high"] as const).map(
    (end) =>
      new PowerModel(power, loads, latency, end, typeof activity === "object" ? 1 : (activity ?? TOGGLE_RATE[end]), {
        cards,
        memory,
        links,
      }),
  );
  const { totalMJ, totalMs } = likely;
  const spent = (mJ: number): Pick<EnergyPart, "mJ" | "watts"> => ({ mJ, watts: mJ / totalMs });
  const basis = counted ? "simulated" : "assumed";
  const noteOn = (coefficient: Coefficient): string =>
    counted
      ? `counted toggles, at ${isAssumed(coefficient) ? "an assumed" : `a ${coefficient.basis}`} energy each`
      : `${percent(likely.rate)} toggling while busy`;
  const computeClocks = ({ clockMHz }: Load): number => (job.cycles.total * clockMHz) / job.design.clockMHz;
  const energy: Energy = {
    totalMJ,
    rangeMJ: [low.totalOver(latency.rangeMs[0]), high.totalOver(latency.rangeMs[1])],
    watts: totalMJ / totalMs,
    computeWatts: likely.wattsIn("compute"),
    computeRangeWatts: [low.wattsIn("compute"), high.wattsIn("compute")],
    idleWatts: likely.idleWatts,
    parts: [
      {
        name: "static and shell",
        ...spent(likely.staticWatts * totalMs),
        basis: power.staticW.basis,
        note: cards > 1 ? `the ${cards} idle boards` : "the idle board",
      },
      {
        name: "clock",
        ...spent(likely.clockWatts(loads) * totalMs),
        basis: [power.registerClockPJ, power.ramClockPJ, power.dspClockPJ].some(isAssumed) ? "assumed" : "derived",
        note: "to every register and block, busy or not",
      },
      ...SWITCHING.map((kind): EnergyPart => ({
        name: kind.name,
        ...spent(likely.switchingMJ(loads, [kind])),
        basis,
        note: noteOn(power[kind.coefficient]),
      })),
      ...(memory ? [memoryPart(memory, spent(likely.memoryMJ))] : []),
      ...(links ? [linksPart(links, spent(likely.linkWatts * totalMs))] : []),
    ],
    phases: latency.parts.map(({ name, ms }) => {
      const watts = likely.wattsIn(name);
      return { name, ms, mJ: watts * ms, watts };
    }),
    modules: loads
      .map((load) => ({
        name: load.name,
        instances: load.instances,
        ...spent(likely.dynamicMJ([load])),
        toggleRate: (likely.rate * (load.toggles.signals.compute ?? 0)) / computeClocks(load),
      }))
      .sort((a, b) => b.mJ - a.mJ),
    toggleRate: counted ? null : likely.rate,
    ...(cards > 1 && { cards }),
  };
  return { energy };
}

function memoryPart({ bitPJ }: MemoryLoad, spent: Pick<EnergyPart, "mJ" | "watts">): EnergyPart {
  const basis = isAssumed(bitPJ) ? "assumed" : "derived";
  return { name: "board memory", ...spent, basis, note: `${bitPJ.value} pJ for each bit of J read or written` };
}

function linksPart({ links, bitPJ }: LinkLoad, spent: Pick<EnergyPart, "mJ" | "watts">): EnergyPart {
  const basis = isAssumed(bitPJ) ? "assumed" : "derived";
  return { name: "ring links", ...spent, basis, note: `${links} links at ${bitPJ.value} pJ a bit, idle or not` };
}

/** Without the lists, which would swell a sweep of many points. */
export function energySummary({ energy, ...reason }: EnergyFields): EnergyFields<EnergySummary> {
  if (!energy) return { energy, ...reason };
  const { totalMJ, rangeMJ, watts, computeWatts, computeRangeWatts, idleWatts } = energy;
  return { energy: { totalMJ, rangeMJ, watts, computeWatts, computeRangeWatts, idleWatts } };
}
