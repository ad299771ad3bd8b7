/** The figures whose x axis is the threshold. */
import * as Plot from "@observablehq/plot";
import type { BacktestResult, Strategy, Threshold } from "../../portfolio/result.js";
import { amount, COLORS, type Content, figure, fixedPercent, HALF_WIDTH, plot, tip } from "../kit/index.js";
import { performanceTip, type Series, strategySeries, weightingLegend } from "./series.js";

const MOST_TICKS = 7;

function thetaPlot({ thresholds }: BacktestResult, y: Plot.ScaleOptions, marks: Plot.Markish[]): Content {
  const ticks = thresholds.length === 1 ? [thresholds[0].theta] : Math.min(MOST_TICKS, thresholds.length);
  return plot({
    ...{ width: HALF_WIDTH, height: 320, marginRight: 24, marks },
    x: { label: "θ", labelArrow: false, inset: 12, ticks, tickFormat: (theta: number) => amount(theta) },
    y: { labelArrow: false, grid: true, nice: true, ...y },
    color: { type: "identity" },
  });
}

export function setSizeFigure(result: BacktestResult): Content {
  const { thresholds, settings } = result;
  const title = ({ theta, size, density }: Threshold): string =>
    tip(`theta ${theta}`, [
      ["mean size", amount(size.mean), "derived"],
      ["least", size.min, "simulated"],
      ["most", size.max, "simulated"],
      ["mean density", fixedPercent(density.mean), "derived"],
    ]);
  const size = (part: "min" | "max" | "mean") => (threshold: Threshold) => threshold.size[part];
  const caption = `The mean, with a bar from the least to the most. The best strategy must stay above the dashed line, at ${amount(settings.minStocks)}.`;
  return figure(
    { title: "Set size against θ", basis: "simulated", caption },
    thetaPlot(result, { label: "stocks", zero: true }, [
      Plot.ruleY([settings.minStocks], { strokeDasharray: "4 4", strokeOpacity: 0.6 }),
      Plot.ruleX(thresholds, { x: "theta", y1: size("min"), y2: size("max"), stroke: COLORS.grey, strokeWidth: 2 }),
      Plot.line(thresholds, { x: "theta", y: size("mean"), stroke: COLORS.green }),
      Plot.dot(thresholds, { x: "theta", y: size("mean"), r: 4, fill: COLORS.green, title }),
    ]),
  );
}

export function sharpeFigure(result: BacktestResult): Content {
  const all = result.strategies.map(strategySeries);
  const rated = all.filter(({ data }) => data.sharpe !== null);
  if (rated.length === 0) return undefined;
  type Own = Series<Strategy>;
  const place = { x: ({ data }: Own) => data.theta, y: ({ data }: Own) => data.sharpe };
  const best = result.best ? [all[result.featured]] : [];
  const caption = result.best && "The ring marks the best strategy, which is chosen in sample.";
  return figure(
    { title: "Sharpe ratio against θ", basis: "derived", legend: weightingLegend(result), caption },
    thetaPlot(result, { label: "Sharpe ratio", inset: 12, tickFormat: (ratio: number) => amount(ratio) }, [
      Plot.line(rated, { ...place, z: "color", stroke: "color" }),
      Plot.dot(rated, { ...place, r: 4, fill: "color", title: performanceTip }),
      Plot.dot(best, { ...place, r: 9, stroke: "currentColor", pointerEvents: "none" }),
    ]),
  );
}
