/** What Yosys prints when it fails, as an error in the user's files. */
import { InputError } from "../../../support/errors.js";
import type { DesignText } from "../source/design-text.js";
import { WRAPPER } from "../source/wrapper.js";
import { blame } from "./blame.js";
import type { Yosys } from "./program.js";

const LINES_SHOWN = 12;

/** Yosys's own words, with the user's files and lines. */
export function refusal(
  design: DesignText,
  { version }: Yosys,
  { printed, log }: { printed: string; log: string },
  ending: string | null,
): InputError {
  const { places, text, unsupported } = design;
  const lines = printed.split("\n").filter((line) => line.trim() !== "");
  const errors = lines.filter(
    (line) => /\berror:/i.test(line) && !/Design elaboration failed|Compilation failed/.test(line),
  );
  const where = /design\.sv:(\d+)(?:[.:]\d+)?(?:-[\d.]+)?/g;
  const lineOf = (line: string): number => Number([...line.matchAll(where)].find(([, n]) => Number(n) > 0)?.[1]);
  const translated = (line: string): string =>
    line
      .replace(where, (_, n: string) =>
        places[+n - 1] ? `${places[+n - 1].file}:${places[+n - 1].line}` : "the design",
      )
      .replace(/\berror: /i, "")
      .replace(/\$paramod(\$\w+)?\\([\w$]+)(\\\w+=s?\d+'[01xz]+)*|\$abstract\\(\w+)/g, "$2$4")
      .replace(/([`.])\\/g, "$1");
  const [first = ending ? `it ended with ${ending}` : (lines.at(-1) ?? "it failed"), ...others] = errors;
  // Without a line, the caller blames what is known to be unsupported.
  const isPlaced = lineOf(first) > 0 || unsupported.size > 0 || log === "";
  const { line: at, hint } = isPlaced ? { line: lineOf(first), hint: undefined } : blame(design, first, log);
  const cause = translated(first.replace(/^design\.sv:[\d.:-]+ /, ""));
  const quoted =
    at && !text.split("\n")[at - 1].includes(WRAPPER) ? [`near: ${text.split("\n")[at - 1].trim().slice(0, 200)}`] : [];
  const hints = /\b(property|sequence)\b/.test(text.split("\n")[at - 1])
    ? ["hint: import with assertions: false to leave all assertions out"]
    : [];
  if (hint) hints.push(`hint: ${hint}`);
  const rest = [...quoted, ...others.slice(0, LINES_SHOWN).map(translated), ...hints].map((line) => `\n  ${line}`);
  return new InputError(`${/^Yosys \S+/.exec(version)![0]}: ${cause}${rest.join("")}`, places[at - 1]);
}
