import * as Plot from "@observablehq/plot";
import type { BacktestResult } from "../../portfolio/result.js";
import { type Content, figure, legendOf, plot } from "../kit/index.js";
import {
  benchmarkSeries,
  percentTick,
  performanceTip,
  type Series,
  strategySeries,
  weightingLegend,
} from "./series.js";

export function riskReturnFigure(result: BacktestResult): Content {
  const own = result.strategies.map(strategySeries);
  const featured = own[result.featured];
  if (featured.data.annualRisk === null) return undefined;
  const others = benchmarkSeries(result).filter(({ data }) => data.annualRisk !== null);
  const place = { x: ({ data }: Series) => data.annualRisk, y: ({ data }: Series) => data.annualReturn };
  const dots = (series: Series[], options: Plot.DotOptions): Plot.Dot =>
    Plot.dot(series, { ...place, fill: "color", title: performanceTip, ...options });
  const axis = { labelArrow: false, grid: true, nice: true, inset: 16, tickFormat: percentTick } as const;
  const caption = `Dots are strategies, with a ring round ${featured.name}; squares are benchmarks.`;
  return figure(
    { title: "Risk and return", basis: "derived", legend: [...weightingLegend(result), ...legendOf(others)], caption },
    plot({
      height: 380,
      x: { ...axis, label: "risk a year" },
      y: { ...axis, label: "return a year" },
      color: { type: "identity" },
      marks: [
        dots(own, { r: 4, fillOpacity: 0.8 }),
        dots(others, { r: 5.5, symbol: "square" }),
        Plot.dot([featured], { ...place, r: 9, stroke: "currentColor", pointerEvents: "none" }),
      ],
    }),
  );
}
