/** Loops in the forms that every tool takes. */
import { indent } from "./syntax.js";

/** Quartus gives up on a loop after 5,000 rounds, and counts each of several nested loops by itself. */
export const MOST_ROUNDS = 4096;

/**
 * Runs one statement for each `index` below `count`, which may be a parameter if `most` bounds it.
 * `nameOuter` gives a free name for the index of an outer loop.
 */
export function loop(
  index: string,
  count: number | string,
  statement: readonly string[],
  { most = Number(count), nameOuter = (wanted: string): string => wanted } = {},
): string[] {
  const nest = (first: string | undefined, span: number): string[] => {
    const step = span / MOST_ROUNDS;
    const name = step === 1 ? index : nameOuter(`${index}_by_${step}`);
    const limit = `${name} < ${count}${first ? ` && ${name} < ${first} + ${span}` : ""}`;
    const head = `for (int unsigned ${name} = ${first ?? 0}; ${limit}; ${step === 1 ? `${name}++` : `${name} += ${step}`})`;
    return [head, ...indent(step === 1 ? statement : nest(name, step))];
  };
  let span = MOST_ROUNDS;
  while (span < most) span *= MOST_ROUNDS;
  return nest(undefined, span);
}

/** Of the block that `generateLoop` makes for one value of its index. */
export function generatedName(index: string, value: number): string {
  const part = Math.floor(value / MOST_ROUNDS);
  return `g_${index}${part > 0 ? `_${part}` : ""}[${value}]`;
}

/** Quartus Standard wants the genvar declared beforehand, and the keyword `generate`. */
export function generateLoop(index: string, count: number, body: readonly string[]): string[] {
  const lines: string[] = [];
  for (let first = 0; first < count; first += MOST_ROUNDS) {
    const [label] = generatedName(index, first).split("[");
    const end = Math.min(count, first + MOST_ROUNDS);
    lines.push(`for (${index} = ${first}; ${index} < ${end}; ${index}++) begin : ${label}`, ...indent(body), "end");
  }
  return [`genvar ${index};`, "generate", ...indent(lines), "endgenerate"];
}
