/** Loops in the forms that every tool takes. */
import { indent } from "./syntax.js";

/** Verilator gives up on a longer generate loop, and Quartus on any loop of over 5,000 rounds. */
export const MOST_ROUNDS = 1024;

/** Runs one statement for each `index` below `count`, which may be a parameter if `most` bounds it. */
export function loop(
  index: string,
  count: number | string,
  statement: readonly string[],
  most = Number(count),
): string[] {
  const nest = (first: string | undefined, span: number): string[] => {
    const step = span / MOST_ROUNDS;
    const name = step === 1 ? index : `${index}_by_${step}`;
    const limit = `${name} < ${count}${first ? ` && ${name} < ${first} + ${span}` : ""}`;
    const head = `for (int unsigned ${name} = ${first ?? 0}; ${limit}; ${step === 1 ? `${name}++` : `${name} += ${step}`})`;
    return [head, ...indent(step === 1 ? statement : nest(name, step))];
  };
  let span = MOST_ROUNDS;
  while (span < most) span *= MOST_ROUNDS;
  return nest(undefined, span);
}

function stretchesOf(count: number): [first: number, end: number][] {
  const firsts = Array.from({ length: Math.ceil(count / MOST_ROUNDS) }, (_, part) => part * MOST_ROUNDS);
  return firsts.map((first) => [first, Math.min(count, first + MOST_ROUNDS)]);
}

/** Loops in a row, since Icarus warns of a nested one here. */
export function combinationalLoop(index: string, count: number, statement: string): string[] {
  const loops = stretchesOf(count).flatMap(([first, end]) => [
    `for (int unsigned ${index} = ${first}; ${index} < ${end}; ${index}++)`,
    ...indent([statement]),
  ]);
  return count > MOST_ROUNDS ? ["always_comb begin", ...indent(loops), "end"] : ["always_comb", ...indent(loops)];
}

/** Of the block that `generateLoop` makes for one value of its index. */
export function generatedName(index: string, value: number): string {
  const part = Math.floor(value / MOST_ROUNDS);
  return `g_${index}${part > 0 ? `_${part}` : ""}[${value}]`;
}

/** Quartus Standard wants the genvar declared beforehand, and the keyword `generate`. */
export function generateLoop(index: string, count: number, body: readonly string[]): string[] {
  const lines = stretchesOf(count).flatMap(([first, end]) => {
    const [label] = generatedName(index, first).split("[");
    return [`for (${index} = ${first}; ${index} < ${end}; ${index}++) begin : ${label}`, ...indent(body), "end"];
  });
  return [`genvar ${index};`, "generate", ...indent(lines), "endgenerate"];
}
