import { afterMatching, isIdentifier, type Token } from "./tokens.js";

const CASE = /^case[xz]?$/;
/** After these, an assignment is a statement of its block and under no condition of its own. */
const BEFORE_STATEMENT = /^(;|begin|end|endcase)$/;

/** Whether the next `case` after `at` sets only variables that its process, from `start` on, has set whole on every way there. */
export function hasDefaults(tokens: readonly Token[], start: number, at: number): boolean {
  const first = tokens.findIndex(({ text }, k) => k > at && CASE.test(text));
  if (first < 0) return false;
  const blocks: string[][] = [[]];
  for (let k = start; k < at; k++) {
    const { text } = tokens[k];
    const startsStatement =
      BEFORE_STATEMENT.test(tokens[k - 1]?.text) || (tokens[k - 3]?.text === "begin" && tokens[k - 2].text === ":");
    if (text === "begin") blocks.push([]);
    else if (text === "end") blocks.pop();
    else if (CASE.test(text)) k = Math.min(at, afterMatching(tokens, k, CASE, /^endcase$/)) - 1;
    else if (startsStatement && tokens[k + 1].text === "=") blocks.at(-1)?.push(text);
  }
  const defaulted = new Set(blocks.flat());
  const body = tokens.slice(first, afterMatching(tokens, first, CASE, /^endcase$/));
  return body.every(({ text }, k) => {
    if (text !== "=" && text !== "<=") return true;
    let target = k - 1;
    for (let depth = 0; target > 0 && (depth > 0 || body[target].text === "]"); target--) {
      depth += Number(body[target].text === "]") - Number(body[target].text === "[");
    }
    return isIdentifier(body[target]) && defaulted.has(body[target].text);
  });
}
