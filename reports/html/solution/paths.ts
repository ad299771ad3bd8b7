import * as Plot from "@observablehq/plot";
import { amount, COLORS, type Content, figure, plot, tip } from "../kit/index.js";

export interface Paths {
  readonly run: number;
  readonly steps: readonly number[];
  readonly oscillators: readonly { readonly label: string; readonly x: readonly number[] }[];
}

const SPIN_COLORS = { up: COLORS.orange, down: COLORS.blue };

/** An oscillator beyond this has run away, and would flatten the others. */
const FARTHEST = 100;

/** Positions against steps. `size` is the problem's number of oscillators. */
export function pathsFigure({ run, steps, oscillators }: Paths, size: number, hasWalls: boolean): Content {
  // JSON turns a position that is not finite into null.
  const isDrawn = (position: number): boolean => Number.isFinite(position) && Math.abs(position) <= FARTHEST;
  const runaways = oscillators.filter(({ x }) => !x.every(isDrawn)).length;
  const lines = oscillators.flatMap(({ label, x }, oscillator) => {
    const last = x[x.length - 1];
    const resting = x.findLastIndex((position) => position !== last) + 1;
    const details = tip(label, [
      ["final x", Number.isFinite(last) ? amount(last) : "not finite", "simulated"],
      ["spin", last > 0 ? "+1" : "−1", "simulated"],
      ...(hasWalls && Math.abs(last) === 1
        ? [["seen at the wall from step", amount(steps[resting]), "simulated"] as const]
        : []),
    ]);
    const color = last > 0 ? SPIN_COLORS.up : SPIN_COLORS.down;
    return x.map((position, sample) => ({
      oscillator,
      step: steps[sample],
      position: isDrawn(position) ? position : NaN,
      color,
      details,
    }));
  });
  const walls = hasWalls ? [-1, 1] : [];
  const caption =
    `${oscillators.length < size ? `${amount(oscillators.length)} of the` : "All"} ${amount(size)} oscillators, sampled ${amount(steps.length)} times. ` +
    (hasWalls ? "The walls are at ±1." : "This algorithm has no walls.") +
    (runaways > 0 ? ` ${runaways} ran away, and are not drawn beyond ±${FARTHEST}; try a smaller dt.` : "");
  const legend = [
    ["ends at spin +1", SPIN_COLORS.up],
    ["ends at spin −1", SPIN_COLORS.down],
  ] as const;
  return figure(
    { title: `Oscillator paths in run ${run}`, basis: "simulated", legend, caption },
    plot(({ isNarrow }) => ({
      height: isNarrow ? 280 : 380,
      marginRight: 44,
      x: { label: "step", tickFormat: ",d", ticks: Math.min(isNarrow ? 3 : 10, steps[steps.length - 1]) },
      y: { label: "position x", grid: true, inset: 8 },
      color: { type: "identity" },
      marks: [
        Plot.ruleY(walls, { strokeWidth: 5, strokeOpacity: 0.25 }),
        Plot.text(walls, { y: Plot.identity, text: () => "wall", frameAnchor: "right", textAnchor: "start", dx: 6 }),
        Plot.line(lines, {
          x: "step",
          y: "position",
          z: "oscillator",
          stroke: "color",
          strokeWidth: 1,
          strokeOpacity: 0.7,
          title: "details",
        }),
      ],
    })),
  );
}
