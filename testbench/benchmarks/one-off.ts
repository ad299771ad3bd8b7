/** `sbm solve FILE --engine fast` on the market's graph, from starting Node to its exit, beside a release's. */
import { execFileSync } from "node:child_process";
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { type Figure, rounded } from "./figures.js";
import type { Inputs } from "./inputs.js";
import { marketWords, onTokyo } from "./market.js";
import { sbmOf, THIS_CHECKOUT } from "./workload.js";

const TRIES = 5;

function sbm(checkout: string, words: readonly string[]): { ms: number; output: string } {
  const started = performance.now();
  const output = execFileSync(process.execPath, [sbmOf(checkout), ...words], {
    encoding: "utf8",
    stdio: ["ignore", "pipe", "ignore"],
  });
  return { ms: performance.now() - started, output };
}

function compared(name: string, input: readonly string[], release: string | undefined, atLeast?: number): Figure {
  const words = ["solve", ...input, "--engine", "fast", "--json"];
  const checkouts = release === undefined ? [THIS_CHECKOUT] : [THIS_CHECKOUT, release];
  // In turns, since a shared host's speed drifts.
  const tries = Array.from({ length: TRIES }, () => checkouts.map((checkout) => sbm(checkout, words)));
  const [now, before] = checkouts.map((_, k) => Math.min(...tries.map((turn) => turn[k].ms)));
  if (release === undefined) {
    return { name, value: now, unit: "ms", detail: "to compare, give --release FOLDER: 8a788f1, built" };
  }
  const [ours, theirs] = tries[0].map(({ output }) => JSON.stringify((JSON.parse(output) as { runs: unknown }).runs));
  if (ours !== theirs) throw new Error(`${name}: the release gives other runs`);
  const detail = `${rounded(now)} ms and ${rounded(before)} ms`;
  return { name, value: before / now, unit: "x the release", atLeast, detail };
}

export function* oneOff({ market, release }: Inputs): Generator<Figure> {
  const folder = mkdtempSync(join(tmpdir(), "sbm-bench-"));
  try {
    const graph = join(folder, "market.dimacs");
    sbm(THIS_CHECKOUT, ["graph", ...marketWords(market), "--out", graph]);
    yield compared(`one-off solve, ${market.name} graph as DIMACS`, [graph], release, onTokyo(market, 2));
    yield compared(`one-off solve, from the ${market.name} prices`, marketWords(market), release);
  } finally {
    rmSync(folder, { recursive: true });
  }
}
