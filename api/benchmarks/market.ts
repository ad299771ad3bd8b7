import type { Market } from "../../testbench/benchmarks/market.js";
import { demoProblem, loadProblem, type Problem } from "../index.js";

export async function marketGraph({ prices }: Market): Promise<Problem> {
  return (await (prices === undefined ? demoProblem() : loadProblem(prices))).problem;
}
