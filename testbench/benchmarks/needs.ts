/** What a section may need beyond the project itself. */
import { existsSync } from "node:fs";
import { join } from "node:path";
import { count, firstFew } from "../../rtl-model/support/basics/wording.js";
import { InputError } from "../../rtl-model/support/errors.js";
import { type Program, requirePrograms, VERILATOR_PROGRAMS } from "../../rtl-model/support/programs/require.js";
import { NEXTPNR } from "../synthesis/nextpnr.js";
import type { Inputs } from "./inputs.js";

export interface Need {
  /** As `--list` shows it. */
  readonly name: string;
  /** What to get, unless it is there. */
  lacking(inputs: Pick<Inputs, "data" | "release">): string | undefined | Promise<string | undefined>;
}

function programs(name: string, list: readonly Program[]): Need {
  return {
    name,
    lacking: () =>
      requirePrograms(list, InputError).then(
        () => undefined,
        (error: Error) => error.message,
      ),
  };
}

export const VERILATOR = programs("Verilator", VERILATOR_PROGRAMS);
export const YOSYS = programs("Yosys", [["yosys", "yosys", "-V"]]);
export const PLACE_AND_ROUTE = programs("nextpnr", [NEXTPNR]);

export const RELEASE: Need = {
  name: "--release",
  lacking: ({ release }) =>
    release === undefined
      ? "give --release FOLDER, an earlier checkout in which npm run build has been run"
      : undefined,
};

export function dataFiles(files: readonly string[]): Need {
  return {
    name: "--data",
    lacking({ data }) {
      const missing = files.filter((file) => data === undefined || !existsSync(join(data, file)));
      if (missing.length === 0) return undefined;
      const what = data === undefined ? "give --data FOLDER, with" : `${data} lacks`;
      return `${what} ${count(missing.length, "file")}: ${firstFew(missing)}; see docs/reference/data.md`;
    },
  };
}
