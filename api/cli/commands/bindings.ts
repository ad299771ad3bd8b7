import { fileURLToPath } from "node:url";
import { EXIT, InputError } from "../../../rtl-model/support/errors.js";
import { defineCommand } from "../command.js";
import { print } from "../terminal/output.js";

/** From this file's place in dist/. */
const PLACES = { c: "../../../../api/bindings/c", python: "../../../../api/bindings/python", command: "../main.js" };

export const bindingsCommand = defineCommand({
  usage: "bindings [what]",
  summary: "Print where the C or Python API is, or the command that they start",
  options: (parser) =>
    parser
      .positional("what", {
        type: "string",
        describe: "c or python for that API's folder, or command for a value of SBM_COMMAND",
      })
      .epilogue(
        [
          "Examples:",
          '  cc -I "$(sbm bindings c)" "$(sbm bindings c)/sbm_sim.c" program.c',
          '  PYTHONPATH="$(sbm bindings python)" python3 program.py',
          '  export SBM_COMMAND="$(sbm bindings command)"',
        ].join("\n"),
      ),
  run: async ({ what }) => {
    if (what === undefined) throw new InputError("say what to print: c, python or command");
    (await import("../../../rtl-model/support/checks.js")).checkChoice("binding", what, Object.keys(PLACES));
    print(fileURLToPath(new URL(PLACES[what as keyof typeof PLACES], import.meta.url)));
    return EXIT.done;
  },
});
