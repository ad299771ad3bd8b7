import type { Argv, CommandModule, InferredOptionTypes, Options } from "yargs";
import type { ExitStatus } from "../../rtl-model/support/errors.js";

type OptionTable = Record<string, Options>;
type OptionGroups = Record<string, OptionTable>;
/** The intersection of a union's members. */
type AllOf<Union> = (Union extends unknown ? (one: Union) => void : never) extends (all: infer All) => void
  ? All
  : never;
type ArgumentsOf<Table> = Table extends OptionTable ? InferredOptionTypes<Table> : never;

export interface CommandDefinition<Arguments, Groups extends OptionGroups> {
  /** As yargs spells it: `solve [file]`. */
  readonly usage: string;
  readonly summary: string;
  /** Options, by their heading in the help. */
  readonly groups?: Groups;
  /** Declares the other arguments, and examples. An option's value keeps its name: `args["host-set"]`. */
  readonly options: (parser: Argv) => Argv<Arguments>;
  /** Every command's file is loaded at each start, so this imports what it needs when called. */
  readonly run: (args: Arguments & AllOf<ArgumentsOf<Groups[keyof Groups]>>) => Promise<ExitStatus>;
}

export function defineCommand<Arguments, Groups extends OptionGroups = Record<never, never>>({
  usage,
  summary,
  groups,
  options,
  run,
}: CommandDefinition<Arguments, Groups>): CommandModule {
  return {
    command: usage,
    describe: summary,
    builder: (parser) => {
      options(parser);
      for (const [heading, table] of Object.entries(groups ?? {})) {
        parser.options(table).group(Object.keys(table), heading);
      }
      return parser;
    },
    handler: async (args) => {
      process.exitCode = await run(args as never);
    },
  };
}
