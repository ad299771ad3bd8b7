/** The kinds of option. Left to itself, yargs turns a bad number into NaN and a repeated option into an array. */
import { InputError } from "../../../rtl-model/support/errors.js";
import { show } from "../../../rtl-model/support/basics/wording.js";

/** yargs gives false for `--no-NAME`. */
type Given = string | false | (string | false)[];

export interface ValueOption<Value> {
  readonly type: "string";
  readonly requiresArg: true;
  readonly describe: string;
  readonly coerce: (given: Given) => Value;
}

const DECIMAL = /^[+-]?(\d+\.?\d*|\.\d+)(e[+-]?\d+)?$/i;

/** An option that may be repeated, whose values `parse` reads together. */
export function repeatedOption<Value>(describe: string, parse: (texts: string[]) => Value): ValueOption<Value> {
  const coerce = (given: Given): Value => parse([given].flat().map((text) => text || ""));
  return { type: "string", requiresArg: true, describe, coerce };
}

/** Words that come with commas between them, or by repeating the option. */
export function listOption(describe: string): ValueOption<string[]> {
  return repeatedOption(describe, (texts) => texts.flatMap((text) => text.split(",")).map((word) => word.trim()));
}

/** An option with one value. If it is repeated, the last counts. */
export function parsedOption<Value>(describe: string, parse: (text: string) => Value): ValueOption<Value> {
  return repeatedOption(describe, (texts) => parse(texts[texts.length - 1]));
}

export function textOption(describe: string): ValueOption<string> {
  return parsedOption(describe, (text) => text);
}

export function numberOption(name: string, describe: string): ValueOption<number> {
  return parsedOption(describe, (text) => {
    if (DECIMAL.test(text)) return Number(text);
    throw new InputError(`--${name} takes a number, not ${show(text)}`);
  });
}

/** A number, a boolean or null if the text reads as one, and otherwise the text. */
export function settingValue(text: string): unknown {
  return DECIMAL.test(text) ? Number(text) : /^(null|true|false)$/.test(text) ? JSON.parse(text) : text;
}

/** Repeatable `KEY=VALUE`. */
export function settingsOption(name: string, describe: string): ValueOption<Record<string, unknown>> {
  const parseSetting = (text: string): [string, unknown] => {
    const [, key, value] = /^([^=]+)=(.*)$/s.exec(text) ?? [];
    if (key === undefined) throw new InputError(`--${name} takes KEY=VALUE, not ${show(text)}`);
    return [key, settingValue(value)];
  };
  return repeatedOption(describe, (texts) => Object.fromEntries(texts.map(parseSetting)));
}
