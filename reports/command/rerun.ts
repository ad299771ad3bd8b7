/** The command that makes a result again, worked out from the result's own data. */
import { createDesign, type Design } from "../../rtl-model/spec/design/design.js";
import type { HostProfile } from "../../rtl-model/spec/design/host-profile.js";
import { shownDevice, shownPath } from "./paths.js";
import { differencesOf, hostSettingsOf } from "./settings.js";
import { assignments, flagName, optionWords, shellWord } from "./shell.js";

/** What was read, and how. */
export interface Input {
  /** None for the demo. */
  readonly files: readonly string[];
  /** By the API's names, such as `{ theta: 0.3, priceColumn: "Close" }` or `{ demo: true }`. */
  readonly options: Readonly<Record<string, unknown>>;
  /** Why no command reads the same, if none does. */
  readonly obstacle?: string;
}

/** By the stock module's name: a file, or a module in memory. */
export type Replacements = Readonly<Record<string, string | object>>;

export interface Recipe {
  /** Undefined for a problem in memory. A command that reads no problem leaves the key out. */
  readonly input?: Input;
  readonly design?: Design;
  readonly host?: HostProfile;
  readonly replace?: Replacements;
  /** By the API's names. An array repeats its option, and undefined leaves it out. */
  readonly options?: object;
  /** Each says why no command gives the same result. */
  readonly obstacles?: readonly (string | false | undefined)[];
}

export interface Command {
  readonly words: readonly string[];
  /** With any of these, the words would give another result. */
  readonly obstacles: readonly string[];
  readonly readsStandardInput: boolean;
  /** For the reader, with relative paths. */
  readonly input: Readonly<Record<string, unknown>>;
  readonly replace: Readonly<Record<string, string>>;
}

const PIPE = /^(-|\/dev\/stdin|\/dev\/fd\/\d+|\/proc\/self\/fd\/\d+)$/;
const IN_MEMORY = "a module in memory";

export function rerun(name: string, recipe: Recipe): Command {
  const { input, design, host, replace = {}, options } = recipe;
  const files = (input?.files ?? []).map((file) => (PIPE.test(file) ? "-" : shownPath(file)));
  const modules = Object.entries(replace).map(([stock, source]): [string, string] => [
    stock,
    typeof source === "string" ? shownPath(source) : IN_MEMORY,
  ]);
  const hostSettings = host && hostSettingsOf(host);
  const obstacles = [
    "input" in recipe && !input && "the problem was made in memory, or htmlReport was not given its source",
    input?.obstacle,
    files.indexOf("-") !== files.lastIndexOf("-") && "more than one input came through a pipe",
    ...Object.keys(replace).map((stock) => typeof replace[stock] !== "string" && `${stock} is ${IN_MEMORY}`),
    host && !hostSettings && "the host mixes the assumptions of several profiles",
    ...(recipe.obstacles ?? []),
  ];
  const machine = {
    set: design && assignments(differencesOf(createDesign({ ...design, device: shownDevice(design.device) }))),
    replace: assignments(Object.fromEntries(modules)),
    host: hostSettings?.preset === "d5005" ? undefined : hostSettings?.preset,
    hostSet: assignments(hostSettings?.changes ?? {}),
  };
  const reading = Object.entries(input?.options ?? {}).map(([key, value]) => [flagName(key), value]);
  return {
    words: ["sbm", name, ...files, ...optionWords({ ...input?.options, ...machine, ...options })],
    obstacles: obstacles.filter((obstacle) => typeof obstacle === "string"),
    readsStandardInput: files.includes("-"),
    input: {
      ...(files.length > 0 && { [files.length > 1 ? "files" : "file"]: files }),
      ...Object.fromEntries(reading),
    },
    replace: Object.fromEntries(modules),
  };
}

/** For a POSIX shell. Undefined if no command gives the same result. */
export function commandLine({ words, obstacles }: Command): string | undefined {
  return obstacles.length > 0 ? undefined : words.map(shellWord).join(" ");
}
