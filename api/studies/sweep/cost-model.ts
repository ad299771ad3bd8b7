/** Tells a saved estimate from one that this code would make, so that a front never mixes two cost models. */
import { createHash } from "node:crypto";
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { once } from "../../../rtl-model/support/basics/once.js";

const ROOT = fileURLToPath(new URL("../../..", import.meta.url));
/** They hold all that the cost worker imports, which a test checks, and the shipped devices. */
const FOLDERS = [
  "rtl-model",
  "driver",
  "hal",
  "reports/energy",
  "reports/latency",
  "reports/stream",
  "reports/sweep",
  "reports/text",
  "api/inputs/designs",
  "api/inputs/modules",
  "api/inputs/problems",
  "api/solving/estimate",
  "api/solving/solver",
  "api/studies/runner",
  "api/studies/sweep",
];
const IS_LEFT_OUT = /\.d\.ts$|\.map$|\.test\.|^test-support$|^precompiled$/;
const HASH_DIGITS = 12;

export interface Stamped {
  /** Absent from the records of the first release. */
  model?: string;
}

function filesIn(folder: string): string[] {
  return readdirSync(folder, { withFileTypes: true })
    .filter(({ name }) => !IS_LEFT_OUT.test(name))
    .sort((a, b) => (a.name < b.name ? -1 : 1))
    .flatMap((entry) => (entry.isDirectory() ? filesIn(join(folder, entry.name)) : join(folder, entry.name)));
}

export function costModelFiles(): string[] {
  return FOLDERS.flatMap((folder) => filesIn(join(ROOT, folder)));
}

/** A hash of the code itself, since a version number would have to be raised by hand. */
export const costModel = once((): string => {
  const hash = createHash("sha256");
  for (const file of costModelFiles()) hash.update(readFileSync(file));
  return hash.digest("hex").slice(0, HASH_DIGITS);
});
