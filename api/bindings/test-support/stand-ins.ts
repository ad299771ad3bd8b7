/** Programs that stand in for `sbm` and misbehave, with what a client must say of each. */
import { mkdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { HEXAGON, MAIN, scratchFolder } from "../../cli/test-support/sbm.js";
import { frame, MARK, TYPES, words } from "../serve/test-support/frames.js";

const hello = frame(TYPES.hello);
const opened = Buffer.concat([hello, frame(TYPES.done, { design: {}, host: {}, engine: "fast" })]);
const after = (...bytes: Buffer[]) => Buffer.concat([opened, ...bytes]);
/** Reads to the end, keeping its standard output open. */
const SWALLOW = "exec cat 3>&1 >/dev/null";
const errorFrame = (number: number, kind: string, message: string) =>
  frame(TYPES.error, { kind, message }, Buffer.concat([words(number, message.length), Buffer.from(`${message}\0`)]));
const NOTHING = Buffer.alloc(0);

interface StandIn {
  /** Sent first. */
  readonly says?: Buffer;
  /** What its shell does next. Without it the program does not exist. */
  readonly does?: string;
  readonly reason: "start" | "died" | "version" | "protocol" | "timeout" | "failed";
  readonly message: RegExp;
  /** The client's limits, in seconds. */
  readonly stall?: number;
  readonly timeout?: number;
}

/** A client opens each, and sends it a matrix of 2 MB. */
export const STAND_INS: Record<string, StandIn> = {
  "is missing": { reason: "start", message: /^cannot start .*missing: No such file or directory; set SBM_COMMAND/ },
  "dies at once": {
    does: "echo usage; printf 'no \\033[2Jnode\\n' >&2; exit 127",
    reason: "died",
    message: /with status 127; its last words:\n(?=.*usage)(?=.*no \?\[2Jnode)/s,
  },
  "dies in the matrix": {
    says: opened,
    does: "head -c 100000 >/dev/null; echo heap full >&2; kill -KILL $$",
    reason: "died",
    message: /by signal 9; its last words:\nheap full$/,
  },
  "dies in a reply": {
    says: after(frame(TYPES.result, {}, Buffer.alloc(99)).subarray(0, 50)),
    does: "head -c 2000000 >/dev/null; echo gone >&2; exit 3",
    reason: "died",
    message: /with status 3; its last words:\ngone$/,
  },
  "dies after a flood": {
    says: opened,
    does: "seq 100000 >&2; exit 1",
    reason: "died",
    message: /^.{0,3100}\n99999\n100000$/s,
  },
  "dies while its own child holds the pipes": {
    does: "exec 3<&0; cat <&3 3<&- 4>&1 >/dev/null & exit 4",
    reason: "died",
    message: /with status 4$/,
  },
  "speaks another version": {
    says: frame(TYPES.hello, {}, NOTHING, 2),
    does: `echo sbm 9.0 >&2; ${SWALLOW}`,
    reason: "version",
    message: /speaks protocol 2, but this client speaks 1; its last words:\nsbm 9.0$/,
  },
  "reports a device fault": {
    says: after(errorFrame(2, "failed", "no interrupt"), frame(TYPES.done)),
    does: SWALLOW,
    reason: "failed",
    message: /^no interrupt$/,
  },
  "refuses a frame": {
    says: after(errorFrame(4, "protocol", "cut short")),
    does: SWALLOW,
    reason: "protocol",
    message: /^cut short$/,
  },
  "never greets": { does: SWALLOW, stall: 0.1, reason: "timeout", message: /did not answer|does not respond/ },
  "never greets a client with a limit on each call": {
    does: SWALLOW,
    stall: 1e6,
    timeout: 0.1,
    reason: "timeout",
    message: /did not answer in time/,
  },
  "never answers": { says: opened, does: SWALLOW, timeout: 0.2, reason: "timeout", message: /did not answer in time/ },
  "never reads or ends": {
    says: opened,
    does: "exec sleep 600",
    stall: 0.3,
    reason: "timeout",
    message: /did not answer|does not respond/,
  },
  ...Object.fromEntries(
    Object.entries({
      "a wrong end mark": Buffer.concat([frame(TYPES.result).subarray(0, -4), Buffer.from("oops")]),
      "a length beyond the limit": Buffer.concat([MARK, words(1, TYPES.result, 2 ** 32 - 1, 0)]),
      "a wrong type": frame(TYPES.done),
      "a result that is too short": frame(TYPES.result, {}, words(2, 1, 0, 1, 0, 2 ** 32 - 1)),
    }).map(([name, bytes]) => [
      `sends ${name}`,
      { says: after(bytes), does: SWALLOW, reason: "protocol", message: /malformed frame$/ },
    ]),
  ),
};

const quoted = (text: string) => `'${text.replaceAll("'", "'\\''")}'`;

/** Its name would trip a shell. Beside the stand-ins it holds `sbm`, which is real but noisy. Call it at the top level. */
export function standInFolder() {
  const folder = join(scratchFolder(), "it's a $folder; é");
  mkdirSync(folder);
  const script = (name: string, lines: string) =>
    writeFileSync(join(folder, name), `#!/bin/sh\n${lines}\n`, { mode: 0o755 });
  for (const [name, { says = NOTHING, does }] of Object.entries(STAND_INS)) {
    writeFileSync(join(folder, `${name}.bin`), says);
    if (does) script(name, `cat "$0.bin"\n${does}`);
  }
  const real = `${quoted(process.execPath)} ${quoted(MAIN)} "$@"`;
  script("sbm", `printf 'a banner \\377S\\377'; echo $$ > "$0.pid"; exec ${real}`);
  writeFileSync(join(folder, "hexagon.clq"), HEXAGON);
  return folder;
}

/** The arguments of a check program's `stand-in` scenario. */
export function standInWords(folder: string, name: string) {
  const { stall = 0, timeout = 0 } = STAND_INS[name];
  return ["stand-in", join(folder, name), String(stall), String(timeout)];
}
