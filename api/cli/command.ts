import type { Argv, CommandModule } from "yargs";

export const EXIT = { done: 0, failed: 1, badInput: 2 } as const;

export type ExitStatus = (typeof EXIT)[keyof typeof EXIT];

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
