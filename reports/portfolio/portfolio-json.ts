import { jsonText } from "../text/harmless.js";
import type { BacktestResult, Strategy } from "./result.js";

const INDENT = "  ";

function indented(value: unknown, depth: number): string {
  return jsonText(value)
    .trimEnd()
    .replaceAll("\n", `\n${INDENT.repeat(depth)}`);
}

/** An object's JSON, with its list `key`, which is not empty, given item by item. */
function* inPieces<Key extends string, Item>(
  owner: Readonly<Record<Key, readonly Item[]>>,
  key: Key,
  depth: number,
  piecesOf: (item: Item, depth: number) => Iterable<string>,
): Generator<string> {
  // Inside a string its quotes would be escaped, so this occurs only as the key.
  const [before, after] = indented({ ...owner, [key]: [] }, depth).split(`"${key}": []`);
  yield `${before}"${key}": [`;
  for (const [place, item] of owner[key].entries()) {
    yield `${place > 0 ? "," : ""}\n${INDENT.repeat(depth + 2)}`;
    yield* piecesOf(item, depth + 2);
  }
  yield `\n${INDENT.repeat(depth + 1)}]${after}`;
}

/**
 * What `jsonText` gives, a month at a time. A sweep's holdings can exceed the longest string, and even one strategy's
 * text lives long enough to reach V8's old generation, where a gigabyte of it piles up.
 */
export function* backtestJson(result: BacktestResult & { readonly source?: object }): Generator<string> {
  yield* inPieces(result, "strategies", 0, (strategy: Strategy, depth) =>
    inPieces(strategy, "months", depth, (month, monthDepth) => [indented(month, monthDepth)]),
  );
  yield "\n";
}
