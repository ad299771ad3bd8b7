import { existsSync, readFileSync } from "node:fs";
import { isFile } from "../../support/files/text-file.js";
import { cachePath, writeCached } from "../../support/programs/cache.js";

/** The simulation runs in the working folder. A `$readmem` file that it cannot read from there is copied to the cache. */
export function readableName(name: string, text: string): string {
  if (isFile(name) && readFileSync(name, "utf8") === text) return name;
  const path = cachePath("verilator-data", text);
  if (!existsSync(path)) writeCached(path, text);
  return path;
}
