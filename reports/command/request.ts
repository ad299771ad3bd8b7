/** What the results of studies keep of their options, for their commands. */
import type { Replacements } from "./rerun.js";

export const NOT_RECORDED = "an earlier release stored it without all its options";

/** By the stock module's name: its stand-in's file, or null for one in memory. */
export type ModuleFiles = Readonly<Record<string, string | null>>;

export function moduleFilesField(replace: Replacements | undefined): { readonly replace?: ModuleFiles } {
  const files = Object.entries(replace ?? {}).map(([name, file]) => [name, typeof file === "string" ? file : null]);
  return files.length > 0 ? { replace: Object.fromEntries(files) } : {};
}

export function modulesIn(files: ModuleFiles = {}): Replacements {
  return Object.fromEntries(Object.entries(files).map(([name, file]) => [name, file ?? {}]));
}
