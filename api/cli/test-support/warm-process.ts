/** Runs commands one after another in a child process that stays, and so has its modules loaded and compiled. */
import { type ChildProcess, fork } from "node:child_process";
import { randomUUID } from "node:crypto";
import type { Readable } from "node:stream";

export interface Outcome {
  stdout: string;
  stderr: string;
  status: number | null;
  signal: string | null;
}

interface Command {
  main: string;
  cwd: string;
  words: string[];
  env: Record<string, string | undefined>;
}

/** A command that hangs must not hold up those of later tests. */
const LONGEST_MS = 280_000;

let child: ChildProcess | undefined;
let latest: Promise<unknown> = Promise.resolve();

/** What comes before the mark, or before the stream's end if the command has ended its process. */
function textUntil(mark: string, stream: Readable) {
  return new Promise<string>((resolve) => {
    let text = "";
    const finish = () => {
      stream.off("data", add).off("close", finish);
      resolve(text.split(mark)[0]);
    };
    const add = (more: string) => {
      text += more;
      if (text.endsWith(mark)) finish();
    };
    stream.setEncoding("utf8").on("data", add).on("close", finish);
  });
}

function endOf(running: ChildProcess) {
  return new Promise<Pick<Outcome, "status" | "signal">>((resolve) => {
    const finish = (status: number | null, signal: string | null) => {
      running.off("message", onMessage).off("exit", finish);
      resolve({ status, signal });
    };
    const onMessage = (status: number) => finish(status, null);
    running.on("message", onMessage).on("exit", finish);
  });
}

async function run(command: Command): Promise<Outcome> {
  if (!child?.connected) {
    child = fork(new URL("command-loop.mjs", import.meta.url), { env: {}, execArgv: [], silent: true });
  }
  const [running, mark] = [child, randomUUID()];
  const guard = setTimeout(() => running.kill("SIGKILL"), LONGEST_MS);
  running.send({ ...command, mark });
  const [stdout, stderr, end] = await Promise.all([
    textUntil(mark, running.stdout!),
    textUntil(mark, running.stderr!),
    endOf(running),
  ]);
  clearTimeout(guard);
  return { stdout, stderr, ...end };
}

export function runInWarmProcess(command: Command): Promise<Outcome> {
  const outcome = latest.then(() => run(command));
  latest = outcome.catch(() => undefined);
  return outcome;
}
