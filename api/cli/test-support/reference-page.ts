/** Writes the list of commands and options in docs/reference/command-line.md, from what each command tells yargs. */
import type { Argv, CommandModule, Options } from "yargs";

interface Option {
  readonly name: string;
  readonly definition: Options;
  /** Its heading in the help, without any remark. */
  group: string;
}

interface Command {
  readonly name: string;
  readonly module: CommandModule;
  readonly positionals: Map<string, Options>;
  readonly options: Option[];
  epilogue: string;
}

/** Runs a command's builder on a parser that only takes notes. */
function declarationsOf(module: CommandModule): Command {
  const [name] = String(module.command).split(" ");
  const command: Command = { name, module, positionals: new Map(), options: [], epilogue: "" };
  const parser = {
    positional(name: string, definition: Options) {
      command.positionals.set(name, definition);
      return parser;
    },
    options(definitions: Record<string, Options>) {
      command.options.push(
        ...Object.entries(definitions).map(([name, definition]) => ({ name, definition, group: "Other" })),
      );
      return parser;
    },
    group(names: string[], heading: string) {
      for (const option of command.options.filter(({ name }) => names.includes(name))) {
        option.group = heading.split(/ \(|[,:]/)[0];
      }
      return parser;
    },
    epilogue(text: string) {
      command.epilogue = text;
      return parser;
    },
  };
  (module.builder as (parser: Argv) => Argv)(parser as unknown as Argv);
  return command;
}

/** An option that fewer commands take is listed with each of them. */
const FEWEST_SHARING = 3;

/** Commands share an option if they describe it in the same words. */
const keyOf = ({ name, definition }: Option): string => `${name} ${definition.describe}`;

const asMarkdown = (text: string): string =>
  text.replace(/[*|<_]/g, "\\$&").replace(/(?<![\w-])--[a-z][a-z-]*/g, "`$&`");

const table = (header: string[], rows: string[][]): string =>
  [header, header.map(() => "-"), ...rows].map((cells) => `| ${cells.join(" | ")} |`).join("\n");

function optionRow({ name, definition: { describe, requiresArg, demandOption } }: Option): string[] {
  const [clause = "", byDefault = ""] = / \(default: ([^)]*)\)/.exec(describe!) ?? [];
  const meaning = asMarkdown(describe!.replace(clause, ""));
  return [`\`--${name}${requiresArg ? " VALUE" : ""}\``, meaning, demandOption ? "required" : asMarkdown(byDefault)];
}

const OPTION_COLUMNS = ["Option", "Meaning", "Default"];
const anchorOf = (group: string): string => `#options-${group.toLowerCase().replaceAll(" ", "-")}`;

function epilogueBlocks(epilogue: string): string[] {
  return epilogue.split("\n\n").map((block) => {
    const [first, ...rest] = block.split("\n");
    if (first.endsWith(":")) {
      const fence = first === "Examples:" ? "```sh" : "```text";
      return [first, "", fence, ...rest.map((line) => line.slice(2)), "```"].join("\n");
    }
    return asMarkdown(block).replace(/docs\/reference\/(\S+\.md)/g, "[$1]($1)");
  });
}

function commandSection(
  { name, module, positionals, options, epilogue }: Command,
  shared: Map<string, Option>,
): string[] {
  const rows = [
    ...[...positionals].map(([name, { describe }]) => [`\`${name}\``, asMarkdown(describe!), ""]),
    ...options.filter((option) => !shared.has(keyOf(option))).map(optionRow),
  ];
  const taken = options.flatMap((option) => shared.get(keyOf(option)) ?? []);
  const links = [...new Set(taken.map(({ group }) => group))].map((group) => {
    const flags = taken.filter((option) => option.group === group).map(({ name }) => `\`--${name}\``);
    return `- [${group}](${anchorOf(group)}): ${flags.join(", ")}`;
  });
  return [
    `### \`${name}\``,
    `\`sbm ${module.command}\`: ${asMarkdown(String(module.describe))}.`,
    ...(rows.length > 0 ? [table(OPTION_COLUMNS, rows)] : []),
    ...(links.length > 0 ? ["It takes these shared options:", links.join("\n")] : []),
    ...epilogueBlocks(epilogue),
  ];
}

/** A shared option is described once, under the heading that it has in the first command to take it. */
export function commandReference(modules: readonly CommandModule[]): string {
  const commands = modules.map(declarationsOf);
  const all = commands.flatMap(({ options }) => options);
  const firstUses = all.filter((option) => {
    const uses = all.filter((other) => keyOf(other) === keyOf(option));
    return uses[0] === option && uses.length >= FEWEST_SHARING;
  });
  const shared = new Map(firstUses.map((option) => [keyOf(option), option]));
  return [
    "## Commands",
    ...commands.flatMap((command) => commandSection(command, shared)),
    "## Shared options",
    ...[...new Set(firstUses.map(({ group }) => group))].flatMap((group) => [
      `### Options: ${group.toLowerCase()}`,
      table(OPTION_COLUMNS, firstUses.filter((option) => option.group === group).map(optionRow)),
    ]),
  ].join("\n\n");
}
