import { cardsDraw, millijoules, moduleName, rangeText, wattsText } from "../../energy/energy-text.js";
import type { Energy, EnergyFields } from "../../energy/result.js";
import {
  bars,
  COLORS,
  type Content,
  duration,
  figure,
  folded,
  type KeyFigure,
  note,
  paragraph,
  percent,
  sideBySide,
  table,
  tip,
} from "../kit/index.js";

export function energyHeadline({ totalMJ, rangeMJ, watts }: Energy): KeyFigure {
  const note = `${rangeText(rangeMJ, millijoules)}; ${wattsText(watts)} on average`;
  return { name: "Energy a job", value: millijoules(totalMJ), basis: "assumed", note };
}

export function energyFigures({ energy, energyLeftOut }: EnergyFields): Content {
  if (!energy) return note(`There is no figure, since ${energyLeftOut}.`);
  const { parts, phases, modules, computeWatts, computeRangeWatts, idleWatts, toggleRate } = energy;
  const toggles = toggleRate === null ? "simulated" : "assumed";
  const byKind = parts.map(({ name, mJ, note }) => ({
    name,
    to: mJ,
    label: millijoules(mJ),
    color: COLORS.blue,
    tip: tip(name, [["what", note]]),
  }));
  const byPhase = phases.map(({ name, ms, mJ, watts }) => ({
    name,
    to: watts,
    label: wattsText(watts),
    color: COLORS.orange,
    tip: tip(name, [
      ["energy", millijoules(mJ)],
      ["time", duration(ms)],
    ]),
  }));
  return [
    paragraph(
      `The ${cardsDraw(energy)} ${wattsText(computeWatts)} while the core runs (${rangeText(computeRangeWatts, wattsText)}) and `,
      `${wattsText(idleWatts)} when idle. The host is not counted. The coefficients are the device file's, and `,
      toggleRate === null
        ? "toggles were counted on the circuit."
        : `${percent(toggleRate)} of a busy module's bits are taken to change in each clock.`,
    ),
    sideBySide(
      figure({ title: "Energy by kind", basis: parts.map(({ basis }) => basis) }, bars(byKind, { axis: "mJ" })),
      figure({ title: "Power by phase", basis: ["assumed", toggles] }, bars(byPhase, { axis: "W" })),
    ),
    folded(
      "By module, without the static part or the modules inside it",
      table(modules, [
        { heading: "module", text: moduleName },
        { heading: "energy", basis: "assumed", number: ({ mJ }) => mJ, format: millijoules },
        { heading: "mean power", basis: "assumed", number: ({ watts }) => watts, format: wattsText },
        { heading: "toggling while the core runs", basis: toggles, number: (row) => row.toggleRate, format: percent },
      ]),
    ),
  ];
}
