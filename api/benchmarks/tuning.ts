/** What `auto`, `tune` and `polish` achieve on the published graphs, each alone, with 10 runs of 1,000 steps from seed 0. */
import { basename, join } from "node:path";
import { runApiSection } from "../../testbench/benchmarks/api-section.js";
import { CLIQUES, INDEPENDENT_SETS } from "../../testbench/benchmarks/data.js";
import { loadProblem, openMachine } from "../index.js";

/** The best known sizes, which the search never sees. */
const KNOWN = { clique: CLIQUES, mis: INDEPENDENT_SETS };
const TARGETS: Record<string, number> = { auto: 90, tuned: 95 };
const FEWER_TRIALS = [16, 50];

await runApiSection(async function* ({ data }) {
  const machine = await openMachine({ engine: "fast" });
  const shares = new Map<string, number[]>();
  for (const kind of ["clique", "mis"] as const) {
    for (const [file, known] of Object.entries(KNOWN[kind])) {
      const { problem } = await loadProblem(join(data!, file), { problem: kind });
      const plain = await machine.solve(problem, { polish: true });
      const auto = await machine.solve(problem, { auto: true });
      const { best, tuning, latency } = await machine.solve(problem, { tune: true });
      const after = (trials: number): number =>
        Math.max(...tuning!.trials.slice(0, trials).map(({ best }) => best ?? 0));
      const sizes: [string, number][] = [
        ["untuned", plain.best?.value ?? 0],
        ["auto", auto.best?.value ?? 0],
        ["polished", plain.polished!.value],
        ...FEWER_TRIALS.map((trials): [string, number] => [`${trials} trials`, after(trials)]),
        ["tuned", best?.value ?? 0],
      ];
      for (const [name, size] of sizes) shares.set(name, [...(shares.get(name) ?? []), (100 * size) / known]);
      const found = sizes.map(([name, size]) => `${name} ${size}`).join(", ");
      const { dt, eta, penalty } = tuning!.chosen;
      const detail = `${found} of ${known}; dt ${dt}, eta ${eta}, penalty ${penalty}; ${latency.totalMs.toFixed(0)} ms`;
      yield {
        name: `tuned, ${basename(file)}`,
        value: shares.get("tuned")!.at(-1)!,
        unit: "% of the best",
        atLeast: 1,
        detail,
      };
    }
  }
  await machine.close();
  for (const [name, all] of shares) {
    const value = all.reduce((sum, share) => sum + share, 0) / all.length;
    yield { name: `mean, ${name}`, value, unit: "% of the best", atLeast: TARGETS[name] };
  }
});
