/** Runs a synthesis program in a scratch folder, or finds its result in the cache. */
import { readFile } from "node:fs/promises";
import { join } from "node:path";
import { EXIT, SbmError } from "../../rtl-model/support/errors.js";
import { cachePath, readCachedJson, tryWriteCached } from "../../rtl-model/support/programs/cache.js";
import { inScratchFolder, run, writeFiles } from "../../rtl-model/support/programs/run.js";

/** A program ran, but failed or ran out of time. */
export class SynthesisError extends SbmError {
  override readonly name = "SynthesisError";
  readonly exitStatus = EXIT.failed;
}

export interface RunOptions {
  readonly signal?: AbortSignal;
  readonly cache?: boolean;
}

interface Job<Result> {
  readonly program: string;
  readonly version: string;
  readonly args: readonly string[];
  readonly files: ReadonlyMap<string, string>;
  /** The JSON file that it writes. */
  readonly output: string;
  /** The part of that which is worth keeping. */
  keep(written: never): Result;
}

export async function resultOf<Result>(job: Job<Result>, { signal, cache = true }: RunOptions): Promise<Result> {
  const { program, version, args, files, output } = job;
  const entry = cache && cachePath("synthesis", [version, args, [...files]]);
  const cached = entry && readCachedJson<Result>(entry);
  if (cached) return cached;
  const result = await inScratchFolder(async (folder) => {
    await writeFiles(folder, files);
    await run(program, args, folder, signal);
    return job.keep(JSON.parse(await readFile(join(folder, output), "utf8")) as never);
  });
  if (entry) tryWriteCached(entry, JSON.stringify(result));
  return result;
}
