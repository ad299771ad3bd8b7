/** A ring's step turn by turn: when each card's positions are there, and when the MACs work on them. */
import * as Plot from "@observablehq/plot";
import type { Turn } from "../../../rtl-model/spec/design/ring-step.js";
import { count } from "../../../rtl-model/support/basics/wording.js";
import { amount, type Content, figure, plot, tip } from "../kit/index.js";
import { CAUSE_COLORS } from "./causes.js";

const ROW_HEIGHT = 22;
const MOST_HEIGHT = 400;

export function turnsFigure(turns: readonly Turn[], stepCycles: number): Content {
  const rows = turns.map((turn, number) => ({ ...turn, number }));
  type Row = (typeof rows)[number];
  const nameOf = (number: number): string =>
    number === 0 ? "own" : `${count(Math.ceil(number / 2), "hop")} ${number % 2 === 1 ? "below" : "above"}`;
  const title = ({ number, readyAt, from, cycles }: Row): string =>
    tip(nameOf(number), [
      ["positions ready", amount(readyAt), "derived"],
      ["first cycle", amount(from), "derived"],
      ["last cycle", amount(from + cycles - 1), "derived"],
    ]);
  const labelled = Math.ceil((ROW_HEIGHT * rows.length) / MOST_HEIGHT);
  const drawn = plot(({ isNarrow }) => ({
    height: 46 + Math.min(MOST_HEIGHT, ROW_HEIGHT * rows.length),
    marginTop: 4,
    marginLeft: 100,
    marginRight: isNarrow ? 24 : 96,
    x: { label: "cycle", domain: [0, stepCycles], grid: true, tickFormat: ",d", ticks: isNarrow ? 2 : 10 },
    y: {
      label: null,
      type: "band",
      domain: rows.map(({ number }) => number),
      ticks: rows.map(({ number }) => number).filter((number) => number % labelled === 0),
      tickFormat: nameOf,
      tickSize: 0,
      padding: 0.3,
    },
    marks: [
      Plot.barX(rows, { y: "number", x1: 0, x2: "readyAt", fill: CAUSE_COLORS.ring, title }),
      Plot.barX(rows, {
        y: "number",
        x1: "from",
        x2: ({ from, cycles }: Row) => from + cycles,
        fill: CAUSE_COLORS.MACs,
        title,
      }),
    ],
  }));
  const legend = [
    ["positions on their way", CAUSE_COLORS.ring],
    ["the MACs' turn", CAUSE_COLORS.MACs],
  ] as const;
  const caption = "A turn takes the columns of one card. The MACs wait wherever no turn is under way.";
  return figure({ title: "The turns of a step", basis: "derived", legend, caption }, drawn);
}
