import { createDesign, type DesignSettings } from "../../rtl-model/design/design.js";
import { DesignError } from "../../rtl-model/design/settings.js";
import { InputError } from "../errors.js";
import { decodeText } from "../readers/decode-text.js";
import { lineAt } from "../readers/lines.js";
import { readBytes } from "../readers/read-bytes.js";

const MAX_BYTES = 2 ** 20;

/** The checked settings in a JSON design file. */
export async function readDesignFile(file: string): Promise<DesignSettings> {
  const { text } = decodeText(await readBytes(file, MAX_BYTES), file);
  const settings = parseObject(text, file);
  if (!Object.hasOwn(settings, "version")) throw new InputError('a design file needs "version": 1', { file });
  try {
    createDesign(settings);
  } catch (error) {
    if (!(error instanceof DesignError)) throw error;
    throw new InputError(error.message, { file, line: lineOfBlamedKey(text, settings, error.message) });
  }
  return settings;
}

function parseObject(text: string, file: string): object {
  let parsed: unknown;
  try {
    parsed = JSON.parse(text);
  } catch (error) {
    const cause = "this is not valid JSON, which has quoted keys and no comments, trailing commas or NaN";
    throw new InputError(cause, { file, line: lineOfSyntaxError(text, error as Error) });
  }
  if (typeof parsed === "object" && parsed !== null && !Array.isArray(parsed)) return parsed;
  throw new InputError('a design file holds one object, such as { "version": 1, "spins": 512 }', { file });
}

/** V8 gives a position for most faults, and for a stray token only the text that follows it. */
function lineOfSyntaxError(text: string, { message }: Error): number | undefined {
  const position = /at position (\d+)/.exec(message)?.[1];
  if (position !== undefined) return lineAt(text, Math.min(Number(position), text.trimEnd().length));
  const [, token, excerpt] = /^Unexpected token '(.)', \.*"(.*)"\.* is not valid JSON$/s.exec(message) ?? [];
  if (excerpt === undefined) return lineAt(text, text.trimEnd().length);
  const isCut = message.includes(', ..."');
  return lineAt(text, text.indexOf(excerpt) + (isCut ? Math.min(10, excerpt.length) : excerpt.indexOf(token)));
}

/** A design error names the key at fault before any other. */
function lineOfBlamedKey(text: string, settings: object, message: string): number | undefined {
  const key = message.match(/\w+/g)?.find((word) => Object.hasOwn(settings, word));
  const offset = key === undefined ? -1 : text.search(new RegExp(`"${key}"\\s*:`));
  return offset < 0 ? undefined : lineAt(text, offset);
}
