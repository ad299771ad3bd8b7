/** Sections that use the public API. They live in api/benchmarks and run in a process of their own. */
import { spawn } from "node:child_process";
import { once } from "node:events";
import { createInterface } from "node:readline";
import { fileURLToPath } from "node:url";
import { EXIT, InputError, SbmError } from "../../rtl-model/support/errors.js";
import type { Figure } from "./figures.js";
import type { Inputs } from "./inputs.js";

type Request = Inputs & { readonly part?: string };
type Line = Figure | { readonly refused: string };

/** Runs api/benchmarks/NAME.ts, which is told the part if it has several. */
export function apiSection(name: string, part?: string): (inputs: Inputs) => AsyncGenerator<Figure> {
  return async function* (inputs) {
    const script = fileURLToPath(new URL(`../../api/benchmarks/${name}.js`, import.meta.url));
    const request = JSON.stringify({ ...inputs, part } satisfies Request);
    const child = spawn(process.execPath, [script, request], { stdio: ["ignore", "pipe", "inherit"] });
    const closed = once(child, "close");
    for await (const text of createInterface(child.stdout)) {
      const line = JSON.parse(text) as Line;
      if ("refused" in line) throw new InputError(line.refused);
      yield line;
    }
    if ((await closed)[0] !== 0) throw new Error("its process failed");
  };
}

/** The other end. */
export async function runApiSection(section: (request: Request) => AsyncIterable<Figure>): Promise<void> {
  const send = (line: Line): void => console.log(JSON.stringify(line));
  try {
    for await (const figure of section(JSON.parse(process.argv[2]) as Request)) send(figure);
  } catch (error) {
    if (!(error instanceof SbmError) || error.exitStatus !== EXIT.badInput) throw error;
    send({ refused: error.message });
  }
}
