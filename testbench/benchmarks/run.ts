/** Runs the sections that were asked for and whose needs are met. */
import { spawnSync } from "node:child_process";
import { availableParallelism, cpus } from "node:os";
import { createDesign } from "../../rtl-model/spec/design/design.js";
import { EXIT, InputError, SbmError } from "../../rtl-model/support/errors.js";
import { figureLine, meetsTarget } from "./figures.js";
import { type GraphSize, type Market, marketOf, SYNTHETIC } from "./market.js";
import { type Options, readOptions, usage } from "./options.js";
import type { Part, Sections } from "./sections.js";
import { sbmOf } from "./workload.js";

/** The file is read now, so that a bad one is refused before anything is timed. */
function readMarket(prices: string): Market {
  const { status, stdout, stderr } = spawnSync(process.execPath, [sbmOf(), "graph", prices, "--json"], {
    encoding: "utf8",
    maxBuffer: 2 ** 28,
  });
  if (status !== 0) throw new InputError(stderr.trim().replace(/^error: /, ""));
  const graph = JSON.parse(stdout) as GraphSize;
  const { spins } = createDesign();
  if (graph.size <= spins) return marketOf(prices, graph);
  throw new InputError(`${prices} has ${graph.size} eligible stocks, and the benchmark's design holds ${spins}`);
}

function marketLine({ kind, prices }: Market): string {
  const source = `Market: ${prices ?? "synthetic, as for sbm solve --demo"}`;
  if (kind === "Tokyo") return `${source}, which gives the Tokyo graph`;
  return `${source}. Targets that hold only for the Tokyo graph are not judged; see docs/reference/data.md`;
}

async function lacking({ needs = [] }: Part, options: Options): Promise<string> {
  const remedies = await Promise.all(needs.map(async (need) => need.lacking(options)));
  return remedies.filter(Boolean).join("; and ");
}

/** Gives the exit status, and throws for bad input. A section that breaks does not stop the others. */
export async function runBenchmark(
  args: readonly string[],
  sections: Sections,
  print: (line: string) => void,
): Promise<number> {
  const options = readOptions(args, sections);
  if (options.help) {
    print(usage(sections));
    return 0;
  }
  const { named, prices, data, release, verilog } = options;
  for (const name of named) {
    const remedy = await lacking(sections[name], options);
    if (remedy) throw new InputError(`the section ${name} cannot run: ${remedy}`);
  }
  const market = prices === undefined ? SYNTHETIC : readMarket(prices);

  let status = 0;
  const ran = async (name: string, part: Part): Promise<boolean> => {
    const remedy = await lacking(part, options);
    if (remedy) {
      print(`SKIPPED ${name}: ${remedy}`);
      return false;
    }
    try {
      for await (const figure of part.run({ market, data, release, verilog })) {
        print(figureLine(figure));
        if (!meetsTarget(figure)) status ||= EXIT.failed;
      }
    } catch (error) {
      print(`FAILED ${name}: ${(error as Error).message}`);
      status = Math.max(status, error instanceof SbmError ? error.exitStatus : EXIT.failed);
    }
    return true;
  };

  print(`${cpus()[0]?.model.trim()}, ${availableParallelism()} cores, Node ${process.version}`);
  print(marketLine(market));
  for (const name of named.length > 0 ? named : Object.keys(sections)) {
    const started = performance.now();
    const { extra } = sections[name];
    if (!(await ran(name, sections[name]))) continue;
    if (extra) await ran(`${name}, ${extra.name}`, extra);
    print(`(${name} took ${Math.round((performance.now() - started) / 1000)} s)`);
  }
  return status;
}
