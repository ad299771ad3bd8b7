import { execFile } from "node:child_process";
import { promisify } from "node:util";
import { parseHTML } from "linkedom";
import { MAIN } from "../../../api/cli/test-support/sbm.js";

/** The command of the section "How this was made", as a reader would copy it. */
export function copiedCommand(html: string): string | undefined {
  return parseHTML(html).document.querySelector("#how-this-was-made .command code")?.textContent;
}

/** Runs it in a POSIX shell, with `more` after it, and gives its standard output. Status 1 is a result too. */
export async function runCopied(html: string, cwd: string, more = "--json"): Promise<string> {
  const line = copiedCommand(html);
  if (line === undefined) throw new Error("the page offers no command");
  return runLine(line, cwd, more);
}

/** The same for any command of a page. */
export async function runLine(line: string, cwd: string, more = "--json"): Promise<string> {
  const script = `sbm() { "$NODE" "$MAIN" "$@"; }\n${line} ${more} || [ $? = 1 ]`;
  const env = { PATH: process.env.PATH, NODE: process.execPath, MAIN };
  return (await promisify(execFile)("/bin/sh", ["-c", script], { cwd, env, maxBuffer: 2 ** 26 })).stdout;
}
