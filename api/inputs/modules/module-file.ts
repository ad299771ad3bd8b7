/** Runs a JavaScript or TypeScript file of the user's, for a module that it exports. */
import { readFileSync, realpathSync, statSync } from "node:fs";
import { extname } from "node:path";
import { fileURLToPath } from "node:url";
import { createJiti } from "jiti";
import * as circuit from "../../../rtl-model/circuit/index.js";
import * as hdl from "../../../rtl-model/index.js";
import { show } from "../../../rtl-model/support/basics/wording.js";
import { InputError, SbmError } from "../../../rtl-model/support/errors.js";
import { framesOf, sourcePlace } from "../../../rtl-model/support/files/source-place.js";
import type { ModuleDefinition } from "../../../rtl-model/toolchain/hdl/index.js";

const EXTENSIONS = [".js", ".mjs", ".cjs", ".ts", ".mts", ".cts"];
const OUR_FOLDER = fileURLToPath(new URL("../../../", import.meta.url));

/** What goes wrong in the user's own code is bad input, to be shown with its line. */
function inUsersCode(error: unknown, file: string): Error {
  if (error instanceof SbmError) return error;
  const { message = String(error), stack = "", name = "" } = Object(error) as Partial<Error>;
  // The loader gives a syntax error's place in its message.
  const [, syntax, where, line] = /^ParseError: (.*?)\s*\n\s*(.+):(\d+):\d+$/s.exec(message) ?? [];
  if (syntax) return new InputError(syntax, sourcePlace({ file: where, line: Number(line), column: 1 }));
  const frames = framesOf(stack);
  const isUsers = (frame: (typeof frames)[number]): boolean =>
    !/node_modules/.test(frame.file) && !frame.file.startsWith(OUR_FOLDER);
  const frame = frames.find((one) => one.file === realpathSync(file) || isUsers(one));
  const cause = `${name && `${name}: `}${message.split("\nRequire stack:")[0]}`;
  return new InputError(cause, frame ? sourcePlace(frame) : { file });
}

/** The file's exports. It gets this copy of the HDL wherever it lies, since another's signals would not mix with ours. */
async function run(file: string, libraries: object): Promise<Record<string, unknown>> {
  const found = statSync(file, { throwIfNoEntry: false });
  if (!found?.isFile()) throw new InputError("there is no such file", { file });
  const ext = extname(file).toLowerCase();
  if (!EXTENSIONS.includes(ext)) {
    throw new InputError(
      `a module's file must end in one of ${EXTENSIONS.join(", ")}, or for a replacement also .sv, .v or .f`,
      { file },
    );
  }
  const filename = realpathSync(file);
  const virtualModules = { "sbm-sim/hdl": hdl, "sbm-sim/circuit": circuit, ...libraries };
  const jiti = createJiti(filename, { virtualModules, moduleCache: false, fsCache: false, interopDefault: false });
  try {
    const source = readFileSync(filename, "utf8").replace(/^\uFEFF/, "");
    return (await jiti.evalModule(source, { filename, ext, async: true, forceTranspile: true })) as Record<
      string,
      unknown
    >;
  } catch (error) {
    throw inUsersCode(error, file);
  }
}

export interface Choice<Export> {
  readonly suits: (value: unknown) => value is Export;
  /** Completes "it exports nothing made by …". */
  readonly makers?: string;
  /** What is sought. Default: a module. */
  readonly noun?: string;
  /** What else the file may import wherever it lies, by name. */
  readonly libraries?: object;
  /** How to name an export, given the names that there are. */
  readonly advice: (names: readonly string[]) => string;
}

/** The export of that name, or else the default or only one that suits. */
export async function loadExport<Export>(
  file: string,
  wanted: string | undefined,
  { suits, makers, advice, noun = "module", libraries = {} }: Choice<Export>,
): Promise<Export> {
  const all = await run(file, libraries);
  // A CommonJS file may export one thing.
  const exported = suits(all) ? { default: all } : all;
  const names = Object.keys(exported).filter((name) => suits(exported[name as keyof object]));
  const name = wanted ?? (names.length === 1 ? names[0] : "default");
  if (names.includes(name)) return exported[name as keyof object] as Export;
  if (names.length === 0) {
    throw new InputError(`it exports ${makers ? `nothing made by ${makers}` : `no ${noun}`}`, { file });
  }
  const problem = wanted === undefined ? `it exports several ${noun}s` : `it exports no ${noun} ${show(wanted)}`;
  throw new InputError(`${problem}; ${advice(names)}`, { file });
}

/** The same module, but a fault in its body names the user's line. */
export function blamingFile<Parameters>(
  definition: ModuleDefinition<Parameters>,
  file: string,
): ModuleDefinition<Parameters> {
  return {
    ...definition,
    body(m, parameters) {
      try {
        return definition.body(m, parameters);
      } catch (error) {
        throw inUsersCode(error, file);
      }
    },
  };
}
