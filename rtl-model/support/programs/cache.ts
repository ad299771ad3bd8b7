import { createHash } from "node:crypto";
import { mkdirSync, readFileSync } from "node:fs";
import { homedir } from "node:os";
import { dirname, join } from "node:path";
import { writeFileAtomically, writing } from "../files/atomic-file.js";

/** The place in the user's cache folder for what is made of these ingredients. Its folder may not exist yet. */
export function cachePath(kind: string, ingredients: unknown): string {
  const cache = process.env.XDG_CACHE_HOME || join(homedir(), ".cache");
  return join(cache, "sbm-sim", kind, createHash("sha256").update(JSON.stringify(ingredients)).digest("hex"));
}

/** Undefined if it is missing or damaged, so that it is made again. */
export function readCachedJson<Content>(path: string): Content | undefined {
  try {
    return JSON.parse(readFileSync(path, "utf8"));
  } catch {
    return undefined;
  }
}

/** Appears whole or not at all, so programs may run side by side, or be cut short. */
export function writeCached(path: string, content: string | Uint8Array, mode?: number): void {
  writing(path, () => mkdirSync(dirname(path), { recursive: true }));
  writeFileAtomically(path, content, mode);
}

/** For a result that is in hand, and so needs no cache to be used. */
export function tryWriteCached(path: string, text: string): void {
  try {
    writeCached(path, text);
  } catch {
    // The next call makes it again.
  }
}
