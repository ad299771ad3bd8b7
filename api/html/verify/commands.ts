/** The commands that repeat a run, or one bench of it. */
import { type Command, type Replacements, rerun } from "../../../reports/command/rerun.js";
import { assignments } from "../../../reports/command/shell.js";
import type { BenchResult } from "../../../testbench/runner/verify.js";
import type { VerifyResult } from "./result.js";

function command(result: VerifyResult, replace: Replacements, options: VerifyResult["choice"]): Command {
  const { design, seed, modules, choice } = result;
  const { words = [], min, ...flags } = options;
  const unnamed = modules.filter(({ name }) => !Object.hasOwn(replace, name));
  const made = rerun("verify", {
    design,
    replace,
    // These two change the default design.
    options: {
      design: flags.mutate || flags.cosim ? "paper" : undefined,
      seed,
      ...flags,
      ownBenches: undefined,
      min: min && assignments(min),
    },
    obstacles: [
      choice.ownBenches && "the benches are the program's own",
      ...unnamed.map(({ name }) => `htmlReport was not given the file that replaces ${name}`),
    ],
  });
  // A word that starts with a dash would be taken for an option.
  const obstacles = words.filter((word) => word.startsWith("-")).map((word) => `${word} reads as an option`);
  return { ...made, words: made.words.toSpliced(2, 0, ...words), obstacles: [...made.obstacles, ...obstacles] };
}

export function runCommand(result: VerifyResult, replace: Replacements): Command {
  const made = command(result, replace, result.choice);
  if (result.choice.branches !== undefined) return made;
  return { ...made, obstacles: [...made.obstacles, "the coverage was added to the program's own"] };
}

/** Co-simulation adds a bench to a run and cannot stand alone, so it goes with the shortest of the others. */
export function benchCommand(result: VerifyResult, replace: Replacements, bench: BenchResult): Command {
  const { cosim } = result.choice;
  const [first, ...others] = result.benches;
  if (cosim === undefined || bench !== first) return command(result, replace, { bench: bench.name });
  return command(result, replace, { cosim, bench: others.reduce((a, b) => (b.cycles < a.cycles ? b : a)).name });
}
