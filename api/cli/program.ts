import type { CommandModule } from "yargs";
import { backtestCommand } from "./commands/backtest.js";
import { bindingsCommand } from "./commands/bindings.js";
import { compareCommand } from "./commands/compare.js";
import { coverageCommand } from "./commands/coverage.js";
import { emitCommand } from "./commands/emit.js";
import { estimateCommand } from "./commands/estimate.js";
import { graphCommand } from "./commands/graph.js";
import { proveCommand } from "./commands/prove.js";
import { searchCommand } from "./commands/search.js";
import { serveCommand } from "./commands/serve.js";
import { solveCommand } from "./commands/solve.js";
import { streamCommand } from "./commands/stream.js";
import { sweepCommand } from "./commands/sweep.js";
import { synthCommand } from "./commands/synth.js";
import { verifyCommand } from "./commands/verify.js";
import { reportFailure } from "./failure.js";
import { runCommandLine } from "./parser.js";
import { forgetWarnings, watchStandardStreams } from "./terminal/output.js";

export const COMMANDS: CommandModule[] = [
  solveCommand,
  streamCommand,
  estimateCommand,
  sweepCommand,
  searchCommand,
  verifyCommand,
  coverageCommand,
  proveCommand,
  emitCommand,
  synthCommand,
  graphCommand,
  backtestCommand,
  compareCommand,
  serveCommand,
  bindingsCommand,
];

export async function runProgram(words: string[]): Promise<void> {
  watchStandardStreams();
  forgetWarnings();
  const json = words.includes("--json") || words.includes("--json=true");
  await runCommandLine(COMMANDS, words).catch((error) => reportFailure(error, json));
}
