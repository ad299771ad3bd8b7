/** Runs Python, and finds one that has NetworkX. */
import { spawn } from "node:child_process";
import { existsSync } from "node:fs";
import { delimiter, isAbsolute, join } from "node:path";
import { InputError } from "../../../../rtl-model/support/errors.js";
import { show } from "../../../../rtl-model/support/basics/wording.js";

type PythonRun = { readonly output: string } | { readonly failure: string; readonly timedOut: boolean };

interface RunOptions {
  readonly input?: string;
  readonly timeoutMs: number;
  readonly signal?: AbortSignal;
}

/** `-c` would otherwise import from the current folder, which may hold anyone's files. */
const PRELUDE = "import sys\nsys.path = [folder for folder in sys.path if folder]\n";
const PROBE = { script: "import networkx\nprint('networkx', networkx.__version__)", timeoutMs: 60_000 };
const NAMES = process.platform === "win32" ? ["python.exe"] : ["python3", "python"];

export async function runPython(python: string, script: string, options: RunOptions): Promise<PythonRun> {
  const { input = "", timeoutMs, signal } = options;
  const deadline = AbortSignal.timeout(timeoutMs);
  const until = signal ? AbortSignal.any([deadline, signal]) : deadline;
  const child = spawn(python, ["-c", PRELUDE + script], { signal: until, killSignal: "SIGKILL" });
  let [output, errors] = ["", ""];
  child.stdout.setEncoding("utf8").on("data", (text: string) => (output += text));
  child.stderr.setEncoding("utf8").on("data", (text: string) => (errors += text));
  child.on("error", (error) => (errors += error.message));
  // A program that ends without reading is judged by its status.
  child.stdin.on("error", () => undefined).end(input);
  const status = await new Promise((resolve) => child.on("close", (code, killer) => resolve(code ?? killer)));
  signal?.throwIfAborted();
  if (status === 0) return { output };
  return { failure: errors.trim().split("\n").pop() || `it ended with ${String(status)}`, timedOut: deadline.aborted };
}

/** The one given, or else the first on the PATH that can import it: an environment often hides the system's. */
export async function findNetworkx(
  given?: string,
  signal?: AbortSignal,
): Promise<{ python: string; version: string } | undefined> {
  const folders = (process.env.PATH ?? "").split(delimiter).filter((folder) => isAbsolute(folder));
  const onPath = NAMES.flatMap((name) => folders.map((folder) => join(folder, name))).filter((path) =>
    existsSync(path),
  );
  for (const python of given === undefined ? new Set(onPath) : [given]) {
    const run = await runPython(python, PROBE.script, { timeoutMs: PROBE.timeoutMs, signal });
    const version = "output" in run ? /^networkx (\S+)/m.exec(run.output)?.[1] : undefined;
    if (version !== undefined) return { python, version };
    if (given === undefined) continue;
    const cause = "failure" in run ? run.failure : "it does not answer as Python does";
    throw new InputError(`the Python ${show(given)} cannot import networkx: ${cause}`);
  }
  return undefined;
}
