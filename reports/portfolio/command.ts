import { createHostProfile } from "../../rtl-model/spec/design/host-profile.js";
import { shownPath } from "../command/paths.js";
import { type Command, type Input, rerun } from "../command/rerun.js";
import { modulesIn, NOT_RECORDED } from "../command/request.js";
import type { BacktestResult } from "./result.js";

/** `source` tells the demo, whose prices and capitalisations come from no file. */
export function backtestCommand(result: BacktestResult, source: Input | undefined): Command {
  const { request, design, host, engine, parameters, settings, thresholds, strategies, difr, card } = result;
  if (!request) return rerun("backtest", { obstacles: [NOT_RECORDED] });
  const { prices, indices, caps, capsDate, reading, completion, replace } = request;
  const isDemo = prices === null && source?.options.demo === true;
  const shown = (file?: string | null): string | undefined => (typeof file === "string" ? shownPath(file) : undefined);
  const benchmarks = { index: indices.length > 0 ? indices.map(shown) : undefined, caps: shown(caps), capsDate };
  const isPartial = difr && (difr.from !== settings.from || difr.to !== settings.to);
  return rerun("backtest", {
    input: {
      files: prices === null ? [] : [prices],
      options: { demo: isDemo || undefined, ...reading, ...benchmarks },
    },
    ...{ design, host: createHostProfile(host), replace: modulesIn(replace) },
    options: {
      theta: thresholds.map(({ theta }) => theta).join(","),
      weights: [...new Set(strategies.map(({ weights }) => weights))].join(","),
      ...{ ...settings, difr: isPartial ? `${difr.from}:${difr.to}` : undefined },
      ...{ ...parameters, engine, crossCheck: card.crossChecked || undefined },
    },
    obstacles: [
      prices === null && !isDemo && "the prices were given in memory",
      indices.includes(null) && "an index was given in memory",
      caps === null && !isDemo && "the capitalisations were given in memory",
      completion === "poll" && "only the API can poll for a job's end",
    ],
  });
}
