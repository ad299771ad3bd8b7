/** The paper's two plots: each solver's time, and the relative size of its set. */
import { range } from "../../../rtl-model/support/basics/numbers.js";
import type { Comparison } from "../../compare/result.js";
import { solverRows, timeText } from "../../compare/rows.js";
import { amount, COLORS, type Content, duration, figure, legendOf, percent, tip, type TipRow } from "../kit/index.js";
import { type Block, byGraph, byNodes, isSeries, type Reading, type ValueAxis } from "./layouts.js";

const SOLVER_COLORS = {
  sbm: COLORS.red,
  exact: COLORS.blue,
  ils: COLORS.green,
  greedy: COLORS.purple,
  networkx: COLORS.grey,
};
const UNMAPPED = { name: "SBM, no mapping", color: COLORS.orange, isDashed: true };

function drawn(blocks: readonly Block[], axis: ValueAxis): { legend?: ReturnType<typeof legendOf>; drawing: Content } {
  if (!isSeries(blocks)) return { drawing: byGraph(blocks, axis) };
  return { legend: legendOf(blocks[0].readings), drawing: byNodes(blocks, axis) };
}

export function timeFigure({ groups, settings }: Comparison): Content {
  const blocks = groups.map((group): Block => {
    const details = (name: string, time: string, kind: string): string =>
      tip(name, Object.entries({ graphs: group.name, time, kind }));
    const readings = solverRows(group, settings).map((row): Reading => {
      const { name, solver, meanMs, isLowerBound, note } = row;
      const label = timeText(row) ?? "skipped";
      const color = SOLVER_COLORS[solver];
      return { name, color, value: meanMs || null, label, isLowerBound, tip: details(name, label, note) };
    });
    const value = group.projectedWithoutMappingMs;
    const unmapped = { value, label: duration(value), tip: details(UNMAPPED.name, duration(value), "projected") };
    return { ...group, readings: readings.toSpliced(1, 0, { ...UNMAPPED, ...unmapped }) };
  });
  const powers = blocks.flatMap(({ readings }) => readings.flatMap(({ value }) => (value ? Math.log10(value) : [])));
  const [low, high] = [Math.floor(Math.min(...powers)), Math.floor(Math.max(...powers)) + 1];
  const ticks = range(high - low + 1).map((step) => Number(`1e${low + step}`));
  const { legend, drawing } = drawn(blocks, { type: "log", ticks, tickFormat: duration });
  const caption =
    "The SBM's times are projected for a real card; the others are measured on this computer, the local search's up " +
    "to its best set. An open mark with > is a lower bound: the solver was stopped.";
  return figure({ title: "Time (less is better)", legend, caption }, drawing);
}

export function relativeSizeFigure({ groups, settings }: Comparison): Content {
  const blocks = groups.map((group): Block => {
    const readings = solverRows(group, settings).map((row): Reading => {
      const { name, solver, meanSize, relativeSize: value, isLowerBound } = row;
      const label = value === null ? "no set" : percent(value);
      const rows: TipRow[] = [
        ["graphs", group.name],
        ["size", amount(meanSize ?? 0, 5) + (isLowerBound ? ", when stopped" : "")],
        ["relative", label],
      ];
      return { name, color: SOLVER_COLORS[solver], value, label, isOpen: isLowerBound, tip: tip(name, rows) };
    });
    return { ...group, readings };
  });
  const least = Math.min(0.95, ...blocks.flatMap(({ readings }) => readings.flatMap(({ value }) => value ?? [])));
  const step = [1, 2, 5, 10, 20].find((points) => 100 * (1 - least) <= 5 * points + 1e-9)!;
  const count = Math.ceil((100 * (1 - least)) / step - 1e-9);
  const ticks = range(count + 1).map((place) => (100 - step * (count - place)) / 100);
  const { legend, drawing } = drawn(blocks, { type: "linear", ticks, tickFormat: percent });
  const caption =
    "Each mean size over the largest of them. An open mark includes sets from a solver that was stopped. " +
    "A solver has no mark where it lacks a set for any graph.";
  return figure({ title: "Relative size of the set (more is better)", basis: "derived", legend, caption }, drawing);
}
