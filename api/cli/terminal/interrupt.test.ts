import { spawnSync } from "node:child_process";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { expect, test } from "vitest";
import { ROOT } from "../test-support/sbm.js";

/** As on Windows, where libuv has no way to send SIGHUP. */
const CANNOT_SEND = `process.kill = () => { throw Object.assign(new Error("kill ENOSYS"), { code: "ENOSYS" }); };`;

test.for([
  ["by that signal", "", { status: null, signal: "SIGHUP" }],
  ["with status 129 where it cannot be sent", CANNOT_SEND, { status: 129, signal: null }],
])("after SIGHUP, work tidies up and the process ends %s", ([, setup, ending]) => {
  const program = `
    import { interruptible } from "${pathToFileURL(join(ROOT, "dist/api/cli/terminal/interrupt.js"))}";
    ${setup}
    await interruptible(async (signal) => {
      process.emit("SIGHUP", "SIGHUP");
      console.log(signal.aborted);
      signal.throwIfAborted();
    });`;
  const ended = spawnSync(process.execPath, ["--input-type=module", "-e", program], { encoding: "utf8" });
  expect(ended).toMatchObject({ ...ending, stdout: "true\n", stderr: "" });
});
