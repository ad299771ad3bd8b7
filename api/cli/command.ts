import type { Argv, CommandModule } from "yargs";
import type { ExitStatus } from "../../rtl-model/support/errors.js";

export interface CommandDefinition<Arguments> {
  /** As yargs spells it: `solve [file]`. */
  readonly usage: string;
  readonly summary: string;
  /** Declares options and examples. An option's value keeps its name: `args["host-set"]`. */
  readonly options: (parser: Argv) => Argv<Arguments>;
  /** Every command's file is loaded at each start, so this imports what it needs when called. */
  readonly run: (args: Arguments) => Promise<ExitStatus>;
}

export function defineCommand<Arguments>({
  usage,
  summary,
  options,
  run,
}: CommandDefinition<Arguments>): CommandModule {
  return {
    command: usage,
    describe: summary,
    builder: options as CommandModule["builder"],
    handler: async (args) => {
      process.exitCode = await run(args as Arguments);
    },
  };
}
