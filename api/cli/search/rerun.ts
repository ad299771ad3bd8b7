/** The winner as a design file, and as a command. */
import { resolve } from "node:path";
import { differencesOf } from "../../../reports/command/settings.js";
import { assignments, optionWords, shellWord } from "../../../reports/command/shell.js";
import type { Candidate } from "../../../reports/search/result.js";
import type { DesignSettings } from "../../../rtl-model/spec/design/design.js";
import { HOST_KEYS } from "../../../rtl-model/spec/design/host-assumptions.js";
import { isDeviceFile } from "../../../rtl-model/toolchain/resources/devices/load.js";
import { pick, UNCHANGED } from "../../studies/sweep/keys.js";
import { MARKET_OPTIONS, PRICE_FILE_OPTIONS } from "../options/prices.js";
import { PROBLEM_OPTIONS } from "../options/problem.js";
import type { SearchArguments } from "./options.js";

/** It holds wherever it is saved. */
export function designFileOf({ design }: Candidate): DesignSettings {
  return {
    version: 1,
    ...differencesOf(design),
    ...(isDeviceFile(design.device) && { device: resolve(design.device) }),
  };
}

/** `problem` is a file, or undefined for the demo. */
export function rerunCommand(best: Candidate, problem: string | undefined, args: SearchArguments): string {
  const { design, settings, replace = {}, parameters, engine } = best;
  const varied = {
    ...Object.fromEntries(Object.entries(args.vary ?? {}).map(([key, values]) => [key, values[0]])),
    ...settings,
  };
  const reading = pick<object>(args, Object.keys({ ...PROBLEM_OPTIONS, ...MARKET_OPTIONS, ...PRICE_FILE_OPTIONS }));
  const saved = args["save-design"];
  const words = [
    ...["sbm", "solve", problem ?? "--demo"],
    ...(saved === undefined
      ? optionWords({ set: assignments(differencesOf(design)) })
      : optionWords({ design: saved })),
    ...optionWords({ replace: assignments(replace) }),
    ...optionWords({ ...reading, ...parameters, engine, "toggle-rate": args["toggle-rate"] }),
    ...optionWords({ host: varied.host === UNCHANGED ? args.host : (varied.host ?? args.host) }),
    ...optionWords({ hostSet: assignments({ ...args["host-set"], ...pick(varied, HOST_KEYS) }) }),
  ];
  return words.map(shellWord).join(" ");
}
