import { createHash } from "node:crypto";
import { homedir } from "node:os";
import { join } from "node:path";

/** The place in the user's cache folder for what is made of these ingredients. Its folder may not exist yet. */
export function cachePath(kind: string, ingredients: unknown): string {
  const cache = process.env.XDG_CACHE_HOME || join(homedir(), ".cache");
  return join(cache, "sbm-sim", kind, createHash("sha256").update(JSON.stringify(ingredients)).digest("hex"));
}
