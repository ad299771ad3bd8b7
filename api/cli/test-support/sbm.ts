import { spawn } from "node:child_process";
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { afterAll } from "vitest";
import { isThorough } from "../../../testbench/test-support/effort.js";
import { type Outcome, runInWarmProcess } from "./warm-process.js";

export const ROOT = fileURLToPath(new URL("../../..", import.meta.url));
export const MAIN = join(ROOT, "dist/api/cli/main.js");

/** Compiles in a moment. */
export const SMALL_DESIGN = ["spins=16", "pr=2", "pc=4", "pb=2"].flatMap((setting) => ["--set", setting]);

export const HEXAGON = "p edge 6 6\ne 1 2\ne 2 3\ne 3 4\ne 4 5\ne 5 6\ne 6 1\n";

/** A folder that holds these files and lasts until the test file ends. Call it at the top level. */
export function scratchFolder(files: Record<string, string> = {}) {
  const folder = mkdtempSync(join(tmpdir(), "sbm-"));
  for (const [name, content] of Object.entries(files)) writeFileSync(join(folder, name), content);
  afterAll(() => rmSync(folder, { recursive: true }));
  return folder;
}

export function startSbm(cwd: string, words: string[], env: Record<string, string> = {}) {
  const child = spawn(process.execPath, [MAIN, ...words], { cwd, env: { PATH: process.env.PATH, ...env } });
  const output = { stdout: "", stderr: "" };
  for (const name of ["stdout", "stderr"] as const) {
    child[name].setEncoding("utf8").on("data", (text) => (output[name] += text));
  }
  const ended = new Promise<Outcome>((resolve) =>
    child.on("close", (status, signal) => resolve({ ...output, status, signal })),
  );
  return { child, ended };
}

/** Node and chalk read these as they start. */
const READ_AT_START = /^NODE_|COLOR/;

/** Loading and warming up take longer than most commands, so only a thorough run starts a process for each. */
export function runSbm(cwd: string, words: string[], env: Record<string, string> = {}) {
  if (isThorough || Object.keys(env).some((name) => READ_AT_START.test(name))) return startSbm(cwd, words, env).ended;
  return runInWarmProcess({ main: MAIN, cwd, words, env: { PATH: process.env.PATH, ...env } });
}
