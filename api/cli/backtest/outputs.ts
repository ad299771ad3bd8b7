/** Where a backtest's results go. */
import { setImmediate } from "node:timers/promises";
import {
  holdingsCsv,
  type Ledger,
  returnsCsv,
  strategiesCsv,
  tradesCsv,
} from "../../../reports/portfolio/portfolio-csv.js";
import { backtestJson } from "../../../reports/portfolio/portfolio-json.js";
import type { BacktestResult } from "../../../reports/portfolio/result.js";
import { AtomicFile, isStream } from "../../../rtl-model/files/atomic-file.js";
import { InputError } from "../../errors.js";
import { checkWritable, writeFileAtomically } from "../../files/output.js";
import { htmlReport } from "../../html/report.js";
import { interruptible } from "../terminal/interrupt.js";
import { print } from "../terminal/output.js";
import type { BacktestArguments } from "./options.js";
import { type Source, summarize } from "./summary.js";

const TABLES = { csv: strategiesCsv, "returns-csv": returnsCsv, "holdings-csv": holdingsCsv, "trades-csv": tradesCsv };
const TABLE_OPTIONS = Object.keys(TABLES) as (keyof typeof TABLES)[];

export function checkOutputs(args: BacktestArguments, inputs: readonly (string | undefined)[]): void {
  const printed = [...TABLE_OPTIONS.filter((name) => args[name] === "-"), ...(args.json ? ["json"] : [])];
  if (printed.length > 1) throw new InputError(`--${printed[0]} and --${printed[1]} cannot both have standard output`);
  const tables = TABLE_OPTIONS.map((name) => args[name]).filter((path) => path !== "-");
  const files = [args.checkpoint, args.out, args.html, ...tables].filter((path) => path !== undefined);
  files.forEach((path, place) => checkWritable(path, [...inputs, ...files.slice(0, place)]));
}

/** A study's files take many seconds to write, and Ctrl-C must not leave a draft behind. */
async function writePieces(path: string, pieces: Iterable<string>): Promise<void> {
  const write = async (signal?: AbortSignal): Promise<void> => {
    const file = new AtomicFile(path);
    try {
      for (const piece of pieces) {
        file.write(piece);
        await setImmediate(undefined, { signal });
      }
    } catch (error) {
      file.discard();
      throw error;
    }
    file.commit();
  };
  // A pipe has no draft, and a write that it blocks would keep a handler from hearing the signal.
  await (isStream(path) ? write() : interruptible(write));
}

/** Waits for each piece to leave, so that a slow reader does not fill the memory. */
async function printPieces(pieces: Iterable<string>): Promise<void> {
  for (const piece of pieces) if (await new Promise((written) => process.stdout.write(piece, written))) return;
}

export async function writeOutputs(
  result: BacktestResult,
  ledger: Ledger,
  source: Source,
  args: BacktestArguments,
): Promise<void> {
  if (args.json) await printPieces(backtestJson({ ...result, source }));
  else if (TABLE_OPTIONS.every((name) => args[name] !== "-")) print(summarize(result, source));
  if (args.out !== undefined) await writePieces(args.out, backtestJson({ ...result, source }));
  for (const name of TABLE_OPTIONS) {
    const path = args[name];
    if (path === "-") await printPieces(TABLES[name](result, ledger));
    else if (path !== undefined) await writePieces(path, TABLES[name](result, ledger));
  }
  if (args.html !== undefined) writeFileAtomically(args.html, await htmlReport(result, { source }));
}
