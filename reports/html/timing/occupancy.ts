/** What the core's stages do in each cycle of one step. */
import * as Plot from "@observablehq/plot";
import type { StepOccupancy } from "../../latency/occupancy.js";
import {
  amount,
  bars,
  type Content,
  figure,
  percent,
  plot,
  type PlotOptions,
  type Room,
  sideBySide,
  textWidth,
  tip,
} from "../kit/index.js";
import { CAUSE_COLORS } from "./causes.js";
import { stretchesOf } from "./stretches.js";
import { turnsFigure } from "./turns.js";

/** The end of a step is drawn again, enlarged, if it is under this share of the step. */
const ZOOM_BELOW = 1 / 3;

const CAPTION =
  "A bar marks the cycles in which a stage takes in new work, padding included; cycle 0 is the step's first. " +
  "A paler bar stands for bursts too close together to draw.";

export function occupancyFigures(step: StepOccupancy): Content {
  const [macs] = step.stages;
  const lastTile = Math.max(...macs.busy.map(({ from, cycles, every, times }) => from + (times - 1) * every + cycles));
  const zoomFrom = lastTile - Math.ceil((step.cycles - lastTile) / 2);
  return [
    figure({ title: `All ${amount(step.cycles)} cycles`, basis: "derived", caption: CAPTION }, drawStages(step, 0)),
    step.cycles - zoomFrom < ZOOM_BELOW * step.cycles &&
      figure({ title: "The end of the step, enlarged", basis: "derived" }, drawStages(step, zoomFrom)),
    step.turns && turnsFigure(step.turns, step.cycles),
    sideBySide(causesFigure(step), loopFigure(step)),
  ];
}

function drawStages(step: StepOccupancy, from: number): Content {
  return plot((room) => stagesPlot(step, from, room));
}

function stagesPlot({ cycles, stages }: StepOccupancy, from: number, { width, isNarrow }: Room): PlotOptions {
  const finest = Math.max(1, ((isNarrow ? 5 : 3) * (cycles - from)) / width);
  const rows = stages.flatMap(({ name, busy }) =>
    stretchesOf(busy, { from, to: cycles }, finest).map((stretch) => ({ name, ...stretch })),
  );
  type Row = (typeof rows)[number];
  const share = ({ busyCycles }: (typeof stages)[number]): string => percent(busyCycles / cycles);
  return {
    height: 46 + 30 * stages.length,
    marginTop: 4,
    marginLeft: isNarrow ? 72 : 84,
    marginRight: 14 + Math.max(...stages.map((stage) => textWidth(isNarrow ? share(stage) : `${share(stage)} busy`))),
    x: {
      label: "cycle",
      domain: [from, cycles],
      grid: true,
      tickFormat: ",d",
      ticks: Math.min((isNarrow ? 3 : 10) / (cycles < 1e5 ? 1 : 2), cycles - from),
    },
    y: { label: null, domain: stages.map(({ name }) => name), tickSize: 0, padding: 0.3 },
    color: { type: "identity" },
    opacity: { type: "identity" },
    marks: [
      Plot.barX(stages, { y: "name", x1: from, x2: cycles, fill: "currentColor", fillOpacity: 0.05 }),
      Plot.barX(rows, {
        y: "name",
        x1: "from",
        // The shortest burst still gets a pixel.
        x2: (row: Row) => Math.max(row.to, row.from + (2 * (cycles - from)) / width),
        fill: ({ name }: Row) => CAUSE_COLORS[name],
        fillOpacity: (row: Row) => 0.25 + (0.75 * row.busy) / (row.to - row.from),
        title: (row: Row) =>
          tip(row.name, [
            ["first cycle", amount(row.from), "derived"],
            ["last cycle", amount(row.to - 1), "derived"],
            ["busy cycles", amount(row.busy), "derived"],
          ]),
      }),
      Plot.text(from === 0 ? stages : [], {
        y: "name",
        x: cycles,
        text: (stage) => `${share(stage)}${isNarrow ? "\n" : " "}busy`,
        textAnchor: "start",
        dx: 8,
      }),
    ],
  };
}

function causesFigure({ cycles, parts }: StepOccupancy): Content {
  const rows = parts.map(({ name, cycles: own }) => ({
    name: name === "MACs" ? "busy" : `wait: ${name}`,
    to: own,
    label: `${amount(own)} (${percent(own / cycles)})`,
    color: CAUSE_COLORS[name],
  }));
  return figure({ title: "The MACs' cycles in a step", basis: "derived" }, bars(rows, { axis: "cycles" }));
}

function loopFigure({ loop }: StepOccupancy): Content {
  let depth = 0;
  const rows = loop
    .filter(({ cycles }) => cycles > 0)
    .map(({ name, cycles }) => ({
      name,
      from: depth,
      to: (depth += cycles),
      label: amount(cycles),
      color: CAUSE_COLORS.pipeline,
    }));
  return figure(
    { title: `The loop's depth, λ = ${amount(depth)} cycles`, basis: "derived" },
    bars(rows, { axis: "cycles" }),
  );
}
