/** A running program, and a blocking exchange with it. The simulator's calls are synchronous, so Node's own pipes will not do. */
import { type ChildProcess, execFileSync, spawn } from "node:child_process";
import { once } from "node:events";
import { closeSync, mkdtempSync, openSync, readSync, rmSync, writeSync } from "node:fs";
import type { Socket } from "node:net";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { show } from "../../support/basics/wording.js";
import { InputError } from "../../support/errors.js";
import { VerilatorError } from "./errors.js";
import { killedWhile } from "./watchdog.js";

const TIMEOUT_VARIABLE = "SBM_VERILATOR_TIMEOUT";
const [DEFAULT_SECONDS, MOST_SECONDS] = [15, 1e6];
const STANDARD_ERROR = 2;
const LIFELINE = 5;

/** How long one reply may take. */
export function timeoutSeconds(): number {
  const given = process.env[TIMEOUT_VARIABLE];
  const seconds = given ? Number(given) : DEFAULT_SECONDS;
  if (seconds >= 1 && seconds <= MOST_SECONDS) return seconds;
  throw new InputError(`${TIMEOUT_VARIABLE} takes seconds from 1 to ${MOST_SECONDS}, not ${show(given)}`);
}

/** Two named pipes, whose names are gone again. */
function openPipes(): { readonly read: number; readonly write: number }[] {
  const folder = mkdtempSync(join(tmpdir(), "sbm-pipes-"));
  try {
    const paths = ["requests", "replies"].map((name) => join(folder, name));
    execFileSync("mkfifo", paths);
    return paths.map((path) => {
      // Each end would wait for the other to be opened.
      const both = openSync(path, "r+");
      const ends = { read: openSync(path, "r"), write: openSync(path, "w") };
      closeSync(both);
      return ends;
    });
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
}

export class Child {
  private readonly process: ChildProcess;
  private readonly requests: number;
  private readonly replies: number;
  private readonly seconds = timeoutSeconds();
  private buffer = new Uint8Array(1 << 16);
  private isOpen = true;

  /** What it prints goes to standard error, unless it is `silent`. */
  constructor(
    private readonly program: string,
    args: readonly string[],
    silent: boolean,
  ) {
    const [requests, replies] = openPipes();
    [this.requests, this.replies] = [requests.write, replies.read];
    const output = silent ? "ignore" : STANDARD_ERROR;
    try {
      // In a group of its own, Ctrl-C does not reach it, and what it starts ends with it.
      this.process = spawn(program, [String(process.pid), ...args], {
        stdio: ["ignore", output, output, requests.read, replies.write, "pipe"],
        detached: true,
      });
    } finally {
      for (const end of [requests.read, replies.write]) closeSync(end);
    }
    // `exchange` reports a failure to start.
    this.process.on("error", () => undefined).unref();
    (this.process.stdio?.at(LIFELINE) as Socket | undefined)?.unref();
  }

  /** A reply starts with the count of its other bytes. Gives those, until the next call. */
  exchange(request: Uint32Array): Uint8Array {
    const { pid } = this.process;
    if (pid === undefined) {
      throw new VerilatorError("died", `cannot run ${this.program}; delete it to have it built again`);
    }
    let reply: Uint8Array | undefined;
    if (this.isRunning && killedWhile(pid, this.seconds, () => (reply = this.transfer(request)))) {
      throw new VerilatorError(
        "hung",
        `the Verilator process did not answer for ${this.seconds} s, and was killed\n` +
          `  hint: look for a loop that never ends; if one clock really takes so long, set ${TIMEOUT_VARIABLE} to more seconds`,
      );
    }
    if (reply) return reply;
    const { signalCode } = this.process;
    throw new VerilatorError(
      "died",
      `the Verilator process has died: ${signalCode ? `it got ${signalCode}` : "it was killed, or its code called exit()"}`,
    );
  }

  kill(): void {
    if (!this.isOpen) return;
    this.isOpen = false;
    try {
      if (this.isRunning) process.kill(-this.process.pid!, "SIGKILL");
    } catch {
      // Some systems refuse to signal a group that has only the dead in it.
    }
    for (const end of [this.requests, this.replies]) closeSync(end);
    this.process.stdio?.at(LIFELINE)?.destroy();
  }

  /** Kills it, and waits until it is gone. */
  async close(): Promise<void> {
    this.kill();
    this.process.ref();
    if (this.isRunning) await once(this.process, "exit");
  }

  /** Or dead but not yet reaped, so that its id is still its own. */
  private get isRunning(): boolean {
    const { pid, exitCode, signalCode } = this.process;
    return pid !== undefined && exitCode === null && signalCode === null;
  }

  /** Undefined if the program has gone. */
  private transfer(request: Uint32Array): Uint8Array | undefined {
    try {
      for (let sent = 0; sent < request.byteLength;) sent += writeSync(this.requests, request, sent);
    } catch (error) {
      // Its last words may still be there to read.
      if ((error as NodeJS.ErrnoException).code !== "EPIPE") throw error;
    }
    let [received, length] = [0, Infinity];
    while (received < length) {
      const count = this.read(received);
      if (count === 0) return undefined;
      received += count;
      if (received >= 4) length = 4 + new Uint32Array(this.buffer.buffer, 0, 1)[0];
      if (length < Infinity && length > this.buffer.length) {
        const larger = new Uint8Array(length);
        larger.set(this.buffer);
        this.buffer = larger;
      }
    }
    return this.buffer.subarray(4, length);
  }

  private read(offset: number): number {
    for (;;) {
      try {
        return readSync(this.replies, this.buffer, offset, this.buffer.length - offset, null);
      } catch (error) {
        if ((error as NodeJS.ErrnoException).code !== "EINTR") throw error;
      }
    }
  }
}
