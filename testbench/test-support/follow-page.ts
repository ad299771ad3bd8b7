/**
 * Does what the code blocks of a page of the manual say, as a user of the installed package would. No block is passed over:
 *
 * - `sh`: each line is run, and must succeed. Lines for `npm` install or test the package, and are left out.
 * - `console`: the same for each `$ ` line, which must print what follows it. `# status 1` after it expects that status.
 * - `diff`: edits the file that its first line names. Blank lines part the hunks.
 * - any other, after a link and a colon: is an excerpt of that file.
 * - any other, after a file's name in backquotes and a colon: is saved under that name.
 *
 * In output and excerpts, "…" stands for part of a line, or by itself for any lines.
 */
import { exec } from "node:child_process";
import { cpSync, existsSync, mkdirSync, readFileSync, symlinkSync, writeFileSync } from "node:fs";
import { delimiter, dirname, join } from "node:path";
import { expect } from "vitest";
import { MAIN, ROOT, runSbm } from "../../api/cli/test-support/sbm.js";

interface Place {
  /** The page's path. */
  readonly page: string;
  /** The user's project. */
  readonly folder: string;
}

/** Results do not depend on the number of threads, and on such small work a second one only costs its start. */
const THREADED = ["sweep", "search", "backtest", "verify"];

/** An sbm command in which a shell would only part the words and take off single quotes. */
const PLAIN_SBM = /^npx sbm ((?:[\w ./,:=-]|'[^']*')+)(?:#.*)?$/;

/** Makes `folder` a project that has installed the package and copied its examples. */
export function setUpProject(folder: string) {
  mkdirSync(join(folder, "node_modules/.bin"), { recursive: true });
  writeFileSync(join(folder, "package.json"), "{}");
  // The real npx might go to the network.
  writeFileSync(join(folder, "node_modules/.bin/npx"), `#!/bin/sh\nshift\nexec node "${MAIN}" "$@"\n`, { mode: 0o755 });
  symlinkSync(ROOT, join(folder, "node_modules/sbm-sim"));
  cpSync(join(ROOT, "examples"), join(folder, "examples"), { recursive: true });
}

/** The programs in "This page needs `a` and `b`" or "This part needs `a`". */
export function programsNeeded(text: string): string[] {
  const [, list = ""] = /This (?:page|part) needs ((?:`.+?`(?:,\s|\sand\s)?)+)/.exec(text) ?? [];
  return [...list.matchAll(/`(.+?)`/g)].map(([, program]) => program);
}

export function shows(shown: string, text: string): boolean {
  const escaped = shown.replace(/[\\^$.*+?()[\]{}|]/g, "\\$&");
  return new RegExp(`^${escaped.replace(/^ *…\n/gm, "(?:.*\n)*").replace(/ *…/g, ".*")}$`).test(text);
}

function outcomeOf(command: string, folder: string) {
  const PATH = [join(folder, "node_modules/.bin"), dirname(process.execPath), process.env.PATH].join(delimiter);
  const env = { PATH, XDG_CACHE_HOME: join(folder, "cache") };
  const plain = PLAIN_SBM.exec(command.replaceAll("\\\n", ""))?.[1];
  if (plain) {
    const words = plain.match(/(?:[^ ']|'[^']*')+/g).map((word) => word.replaceAll("'", ""));
    return runSbm(folder, THREADED.includes(words[0]) ? [...words, "--workers=1"] : words, env);
  }
  return new Promise((resolve) =>
    exec(command, { cwd: folder, env }, (error, stdout, stderr) =>
      resolve({ status: error ? (error.code ?? error.signal) : 0, stdout, stderr }),
    ),
  );
}

async function run(command: string, folder: string): Promise<string> {
  const { status, stdout, stderr } = await outcomeOf(command, folder);
  expect(status, `${command}\n${stdout}${stderr}`).toBe(command.endsWith("# status 1") ? 1 : 0);
  return stdout;
}

async function runCommands(text: string, { folder }: Place) {
  for (const command of text.trim().split(/(?<!\\)\n/)) {
    if (!command.startsWith("npm ")) await run(command, folder);
  }
}

async function checkSession(text: string, { folder }: Place) {
  expect(text).toMatch(/^\$ /);
  for (const exchange of text.split(/^\$ /m).slice(1)) {
    const [, command, shown] = /^(.*?[^\\])\n(.*)$/s.exec(exchange);
    const printed = await run(command, folder);
    if (!shows(shown, printed)) expect.soft(printed, command).toBe(shown);
  }
}

/** An edit of the repository's own source is only checked to apply. */
function edit(text: string, { folder }: Place) {
  const [, name, hunks] = /^--- (\S+)\n(.*)\n$/s.exec(text);
  const isUsers = existsSync(join(folder, name));
  let content = readFileSync(join(isUsers ? folder : ROOT, name), "utf8");
  for (const hunk of hunks.split("\n\n")) {
    const without = (sign: string) => hunk.split("\n").flatMap((line) => (line[0] === sign ? [] : line.slice(1)));
    const [before, after] = ["+", "-"].map((sign) => without(sign).join("\n"));
    expect(content, name).toContain(before);
    content = content.replace(before, () => after);
  }
  if (isUsers) writeFileSync(join(folder, name), content);
}

function useListing(text: string, { page, folder }: Place, lead: string) {
  const [, link, name] = /(?:\]\((\S+)\)|`(\S+)`):$/.exec(lead) ?? expect.unreachable(`no file is named for\n${text}`);
  if (name) return writeFileSync(join(folder, name), text);
  const file = readFileSync(join(dirname(page), link), "utf8");
  if (!shows(`…\n${text}…\n`, file)) expect.soft(file, link).toContain(text);
}

const STEPS = { sh: runCommands, console: checkSession, diff: edit };

export async function followBlocks(text: string, place: Place) {
  for (const { 1: kind, 2: block, index } of text.matchAll(/^```(\w*)\n([^]*?)^```$/gm)) {
    await (STEPS[kind] ?? useListing)(block, place, text.slice(0, index).trimEnd());
  }
}
