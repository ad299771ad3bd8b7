import type { Basis } from "../../latency/latency.js";
import { harmless } from "../../text/harmless.js";
import { type Markup, markup } from "./markup.js";

export type TipRow = readonly [name: string, value: string | number, basis?: Basis];

/**
 * The details shown on hover, tap and keyboard focus: a mark's `title` in a plot, or any element's `data-tip`.
 * In a plot, `key` links the mark to the rows and marks with the same key.
 */
export function tip(heading: string, rows: readonly TipRow[] = [], key?: string): string {
  const cells = rows.map((row) => row.map((cell) => harmless(String(cell ?? ""))));
  return JSON.stringify([harmless(heading), ...cells]) + (key === undefined ? "" : `\n${key}`);
}

/** The attributes of a mark that has this tip. */
export function tipAttributes(details: string): Markup {
  const [text, ...key] = details.split("\n");
  return markup` data-tip="${text}"${key.length > 0 && markup` data-key="${key.join("\n")}"`}`;
}
