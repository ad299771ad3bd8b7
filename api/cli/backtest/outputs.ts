/** Where a backtest's results go. */
import {
  holdingsCsv,
  type Ledger,
  returnsCsv,
  strategiesCsv,
  tradesCsv,
} from "../../../reports/portfolio/portfolio-csv.js";
import type { BacktestResult } from "../../../reports/portfolio/result.js";
import { htmlReport } from "../../html/report.js";
import { isStandardOutput, writeJson, writePieces, writeText } from "../io/outputs.js";
import { print, printJson } from "../terminal/output.js";
import type { BacktestArguments } from "./options.js";
import { type Source, summarize } from "./summary.js";

const TABLES = { csv: strategiesCsv, "returns-csv": returnsCsv, "holdings-csv": holdingsCsv, "trades-csv": tradesCsv };
export const TABLE_OPTIONS = Object.keys(TABLES) as (keyof typeof TABLES)[];

export async function writeOutputs(
  result: BacktestResult,
  ledger: Ledger,
  source: Source,
  args: BacktestArguments,
): Promise<void> {
  if (args.json) await printJson({ ...result, source });
  else if (!TABLE_OPTIONS.some((name) => isStandardOutput(args[name]))) print(summarize(result, source));
  if (args.out !== undefined) await writeJson(args.out, { ...result, source });
  for (const name of TABLE_OPTIONS) {
    const path = args[name];
    if (path !== undefined) await writePieces(path, TABLES[name](result, ledger));
  }
  if (args.html !== undefined) await writeText(args.html, await htmlReport(result, { source }));
}
