/** Finds the line of a JSON file at which a fault lies. */
import { lineAt } from "./lines.js";

export const INVALID_JSON = "this is not valid JSON, which has quoted keys and no comments, trailing commas or NaN";

/** V8 gives a position for most faults, and for a stray token only the text that follows it. */
export function lineOfSyntaxError(text: string, { message }: Error): number | undefined {
  const position = /at position (\d+)/.exec(message)?.[1];
  if (position !== undefined) return lineAt(text, Math.min(Number(position), text.trimEnd().length));
  const [, token, excerpt] = /^Unexpected token '(.)', \.*"(.*)"\.* is not valid JSON$/s.exec(message) ?? [];
  if (excerpt === undefined) return lineAt(text, text.trimEnd().length);
  const isCut = message.includes(', ..."');
  return lineAt(text, text.indexOf(excerpt) + (isCut ? Math.min(10, excerpt.length) : excerpt.indexOf(token)));
}

const TOKENS = /"(?:[^"\\]|\\.)*"(\s*:)?|[[\]{},]/g;

/** In valid JSON, the line of the key or item at `path`, or else of the nearest one above it. */
export function lineOfKey(text: string, path: readonly PropertyKey[]): number | undefined {
  const here: (string | number)[] = [];
  let offset: number | undefined;
  let reached = 0;
  for (const { 0: token, 1: colon, index } of text.matchAll(TOKENS)) {
    const last = here.length - 1;
    if (colon) here[last] = JSON.parse(token.slice(0, -colon.length)) as string;
    else if (token === "," && typeof here[last] === "number") here[last]++;
    else if (token === "]" || token === "}") here.pop();
    if ((colon || token === "{") && here.length > reached && here.every((key, k) => key === path[k])) {
      [offset, reached] = [index, here.length];
    }
    if (token === "[" || token === "{") here.push(token === "[" ? 0 : "");
  }
  return offset === undefined ? undefined : lineAt(text, offset);
}
