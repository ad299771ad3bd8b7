import { defineCommand } from "../command.js";
import { numberOption } from "../options/kinds.js";

export const serveCommand = defineCommand({
  usage: "serve",
  summary: "Solve for another program over standard input and output; the C and Python APIs start it",
  options: (parser) =>
    parser
      .options({
        "frame-timeout": numberOption("frame-timeout", "Seconds for which a frame may pause part-way (default: 30)"),
      })
      .epilogue(
        [
          "Examples:",
          "  my-client < replies.fifo | sbm serve > replies.fifo",
          "",
          "docs/reference/protocol.md describes the frames.",
          "Exit status: 0 the input closed; 1 a fault in the server; 2 a malformed frame or bad usage.",
        ].join("\n"),
      ),
  run: async (args) => (await import("../serve/run.js")).runServe(args["frame-timeout"]),
});
