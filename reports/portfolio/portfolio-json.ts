import { jsonText } from "../text/harmless.js";
import type { BacktestResult, StrategyMonth } from "./result.js";

const INDENT = "  ";
/** An item lies inside its list, which lies inside its owner. */
const DEPTHS = { result: 0, strategy: 2, month: 4 };

function indented(value: unknown, depth: number): string {
  return jsonText(value)
    .trimEnd()
    .replaceAll("\n", `\n${INDENT.repeat(depth)}`);
}

/** An object's JSON, with the pieces of each of `items` for its list `key`. There is at least one. */
function* inPieces(owner: object, depth: number, key: string, items: readonly Iterable<string>[]): Generator<string> {
  // Inside a string its quotes would be escaped, so this occurs only as the key.
  const [before, after] = indented({ ...owner, [key]: [] }, depth).split(`"${key}": []`);
  yield `${before}"${key}": [`;
  for (const [place, item] of items.entries()) {
    yield `${place > 0 ? "," : ""}\n${INDENT.repeat(depth + 2)}`;
    yield* item;
  }
  yield `\n${INDENT.repeat(depth + 1)}]${after}`;
}

function* monthJson(month: StrategyMonth): Generator<string> {
  yield indented(month, DEPTHS.month);
}

/**
 * What `jsonText` gives, a month at a time. A sweep's holdings can exceed the longest string, and even one strategy's
 * text lives long enough to reach V8's old generation, where a gigabyte of it piles up.
 */
export function* backtestJson(result: BacktestResult & { readonly source?: object }): Generator<string> {
  const strategies = result.strategies.map((one) =>
    inPieces(one, DEPTHS.strategy, "months", one.months.map(monthJson)),
  );
  yield* inPieces(result, DEPTHS.result, "strategies", strategies);
  yield "\n";
}
