import yargs, { type Argv, type CommandModule } from "yargs";
import { suggest } from "../../rtl-model/support/basics/suggest.js";
import { createDesign } from "../../rtl-model/spec/design/design.js";
import { InputError } from "../../rtl-model/support/errors.js";
import { packageVersion } from "../../rtl-model/support/files/version.js";
import { show } from "../../rtl-model/support/basics/wording.js";

/** With what @types/yargs leaves out. */
interface Parser extends Argv {
  usageConfiguration(configuration: { "hide-types": boolean }): void;
  getInternalMethods(): { getUsageInstance(): { cacheHelpMessage(): void } };
  getOptions(): { key: object; boolean: string[] };
}

const WIDEST_HELP = 100;

export async function runCommandLine(commands: CommandModule[], typed: string[]): Promise<void> {
  const words = typed[0] === "help" ? [...typed.slice(1), "--help"] : typed;
  const names = commands.map(nameOf);
  const parser = yargs(words) as Parser;
  // Options are all parsed as text, so the type tags would mislead.
  parser.usageConfiguration({ "hide-types": true });
  // yargs lays the help out on every run, in case the command fails. It is never shown then, and slows a cold start.
  parser.getInternalMethods().getUsageInstance().cacheHelpMessage = () => undefined;
  await parser
    .scriptName("sbm")
    .usage("$0 <command> [options]\n\nA cycle-accurate simulator of an FPGA simulated-bifurcation machine.")
    .epilogue("For a command's options and examples: sbm <command> --help")
    .parserConfiguration({
      "camel-case-expansion": false,
      "dot-notation": false,
      "parse-numbers": false,
      "parse-positional-numbers": false,
    })
    .detectLocale(false)
    .command(commands)
    .demandCommand(1, `a command is needed: ${names.join(", ")}`)
    .strict()
    .check(({ set }) => misreadWord(words, parser) ?? optionAmongSettings(set ?? {}, parser) ?? true)
    .version(packageVersion())
    .alias("help", "h")
    .wrap(Math.min(WIDEST_HELP, process.stdout.columns || WIDEST_HELP))
    .exitProcess(false)
    .fail((message, error) => {
      // After a failed check, yargs calls again with what this threw.
      if (!message || error instanceof InputError) throw error;
      const command = words.find((word) => names.includes(word));
      const unknown = /^Unknown arguments?: (.*)/s.exec(message)?.[1].split(", ")[0];
      let cause = reworded(message);
      if (unknown !== undefined && command) cause = explainUnknown(unknown, words, optionNames(parser), commands);
      else if (unknown !== undefined) cause = `unknown command ${show(words[0])}; ${suggest(words[0], names)}`;
      throw new InputError(`${cause}\nSee sbm ${command ? `${command} ` : ""}--help.`);
    })
    .parseAsync();
}

function nameOf({ command }: CommandModule): string {
  return String(command).split(" ")[0];
}

function optionNames(parser: Parser): string[] {
  return Object.keys(parser.getOptions().key).filter((name) => name.length > 1);
}

/** yargs would drop whatever follows `--`, and read `--maximize=1` or `--maximize=yes` as false. */
function misreadWord(words: string[], parser: Parser): string | undefined {
  if (words.slice(0, -1).includes("--")) return "nothing may follow --; for a file named -x, give ./-x";
  const flag = parser
    .getOptions()
    .boolean.find((name) => words.some((word) => word.startsWith(`--${name}=`) && !/^[^=]+=(true|false)$/.test(word)));
  return flag && `--${flag} takes no value but true or false`;
}

/** `--set steps=100` is a natural slip, since `--vary` takes both kinds of key. */
function optionAmongSettings(settings: object, parser: Parser): string | undefined {
  const isOption = (key: string): boolean => optionNames(parser).includes(key) && !Object.hasOwn(createDesign(), key);
  const key = Object.keys(settings).find(isOption);
  return key && `${key} is no design key; use --${key}`;
}

function reworded(message: string): string {
  return message
    .replace(/^Not enough arguments following: (.*)/, "--$1 needs a value")
    .replace(/^Missing required argument: (.*)/, "--$1 is needed");
}

/** yargs lists unknown options and surplus words alike, with no suggestion. */
function explainUnknown(unknown: string, words: string[], known: string[], commands: CommandModule[]): string {
  const option = words.map((word) => word.split("=")[0]).find((word) => /^-/.test(word) && word.endsWith(unknown));
  if (option === undefined) {
    const isSize = known.includes("size") && /^\d+$/.test(unknown);
    return `unexpected argument ${show(unknown)}${isSize ? `; did you mean --size ${unknown}?` : ""}`;
  }
  if (known.includes("set") && Object.hasOwn(createDesign(), unknown)) {
    return `unknown option ${option}; use --set ${unknown}=VALUE`;
  }
  const advice = suggest(unknown, known).replace(/ (mean|or) /g, " $1 --");
  const owners = commands.filter(({ builder }) =>
    optionNames((builder as (parser: Argv) => Parser)(yargs([]))).includes(unknown),
  );
  const elsewhere = owners.length > 0 ? ` (it belongs to ${owners.map(nameOf).join(", ")})` : "";
  return `unknown option ${option}${elsewhere}${advice.endsWith("?") ? `; ${advice}` : ""}`;
}
