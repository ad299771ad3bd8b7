import { moduleFilesField } from "../../../reports/command/request.js";
import type { BacktestRequest } from "../../../reports/portfolio/result.js";
import { PRICE_FILE_KEYS } from "../../inputs/readers/prices/options.js";
import { pick } from "../sweep/keys.js";
import type { BacktestOptions, Prices, Settings } from "./options.js";

function fileOf(source: unknown): string | null {
  return typeof source === "string" ? source : null;
}

export function requestOf(prices: Prices, options: BacktestOptions, { machine }: Settings): BacktestRequest {
  const { indices = [], caps, capsDate } = options;
  return {
    prices: fileOf(prices),
    indices: indices.map(fileOf),
    ...(caps !== undefined && { caps: fileOf(caps) }),
    ...(capsDate !== undefined && { capsDate }),
    reading: pick(options, PRICE_FILE_KEYS),
    completion: machine.completion,
    ...moduleFilesField(options.replace),
  };
}
