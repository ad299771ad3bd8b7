/** What Verilator, the compiler and the simulation print, in the user's terms. */
import { withinProject } from "../../support/files/source-place.js";
import type { EmittedDesign } from "../systemverilog/emit.js";
import { INSTANCE } from "./harness.js";

const LINES_SHOWN = 30;
const HIERARCHY = new RegExp(`(?:TOP\\.)?\\w+\\.${INSTANCE}\\.`, "g");

/** Names the user's files in place of their copies, and paths from the top module down. */
export function inUsersTerms(text: string, { origins }: Pick<EmittedDesign, "origins">): string {
  return text
    .replace(/(?<![\w./-])(?:\.\/)?([\w.-]+)(?=:\d)/g, (all, name: string) =>
      origins.has(name) ? withinProject(origins.get(name)!) : all,
    )
    .replace(HIERARCHY, "");
}

/** Each of Verilator's messages, with the lines that show its place, but without its general advice. */
export function messagesIn(printed: string): string[] {
  const lines = printed
    .split("\n")
    .filter((line) => !/^\s*\.\.\. (For \w+ description|Use "|See the manual)/.test(line));
  return lines
    .join("\n")
    .split(/^(?=%)/m)
    .map((message) => message.trimEnd());
}

export function excerpt(messages: readonly string[]): string {
  const lines = messages.join("\n").split("\n");
  return [...lines.slice(0, LINES_SHOWN), ...(lines.length > LINES_SHOWN ? ["…"] : [])].join("\n");
}
