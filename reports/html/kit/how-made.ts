/** The section of every page that says all that produced it. */
import { packageVersion } from "../../../rtl-model/support/files/version.js";
import { shownDevice } from "../../command/paths.js";
import { type Command, commandLine } from "../../command/rerun.js";
import { facts, note, paragraph } from "./blocks.js";
import { type Content, type Markup, markup } from "./markup.js";
import { type Section, section } from "./page.js";

/** Text with a button that copies it. */
export function copyBox(text: string): Markup {
  return markup`<div class="command"><pre><code>${unbroken(text)}</code></pre><button type="button" aria-live="polite">Copy</button></div>`;
}

/** The command in such a box, or why there is none. */
export function commandBox(command: Command): Markup {
  const line = commandLine(command);
  if (line === undefined) return note(`No command gives this result, because ${command.obstacles.join(", and ")}.`);
  return markup`${copyBox(line)}${
    command.readsStandardInput && note("The input came through a pipe: give the same data on standard input.")
  }`;
}

/** A browser would break a line after an option's dashes. */
function unbroken(line: string): Content {
  return line.split(/(?<= )(--[a-z-]+)/).map((part, index) => (index % 2 ? markup`<span>${part}</span>` : part));
}

/** `groups` are settings by heading. A key that is undefined is left out. */
export function howMade(command: Command, groups: Readonly<Record<string, object | false | undefined>> = {}): Section {
  const { Input, ...others } = groups;
  const all = {
    Input: { ...command.input, ...Input },
    ...others,
    "Replaced modules": command.replace,
    Program: { "sbm-sim": packageVersion() },
  };
  return section(
    "How this was made",
    command.obstacles.length === 0 &&
      paragraph("This command gives the same figures, in a POSIX shell and in the folder where the page was made:"),
    commandBox(command),
    Object.entries(all).map(([heading, settings]) => group(heading, settings || {})),
  );
}

function group(heading: string, settings: object): Content {
  const given = Object.entries(settings).filter(([key, value]) => key !== "version" && value !== undefined);
  const shown = given.map(([key, value]) => [key, key === "device" ? shownDevice(value) : written(value)] as const);
  return shown.length > 0 && markup`<h3>${heading}</h3>${facts(shown)}`;
}

function written(value: unknown): string {
  if (value === null || value === undefined) return "not set";
  if (Array.isArray(value)) return value.map(written).join(", ") || "none";
  if (typeof value !== "object") return String(value);
  return written(Object.entries(value).map(([key, inner]) => `${key}=${written(inner)}`));
}
