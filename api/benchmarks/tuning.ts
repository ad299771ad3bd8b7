/** What `auto`, `tune` and `polish` achieve on the published graphs, each alone, with 10 runs of 1,000 steps from seed 0. */
import { join } from "node:path";
import { runApiSection } from "../../testbench/benchmarks/api-section.js";
import { loadProblem, openMachine } from "../index.js";

/** The best known sizes, which the search never sees. */
const KNOWN = {
  clique: {
    "C125.9.clq": 34,
    "C500.9.clq.gz": 57,
    "brock200_2.clq": 12,
    "brock400_2.clq.gz": 29,
    "keller4.clq": 11,
    "MANN_a27.clq.gz": 126,
    "MANN_a45.clq.b": 345,
  },
  mis: {
    "C1000.9_complement.txt.gz": 68,
    "C2000.9_complement.txt.gz": 77,
    "frb30-15-1.mis": 30,
    "frb45-21-1.mis.gz": 45,
    "frb59-26-1.mis.gz": 59,
    "sloane_1dc_128.gph": 16,
    "sloane_1zc_128.gph": 18,
    "sloane_2dc_128.gph": 5,
    "sorrell7.gph.gz": 198,
    "R_1000_005_1.gph.gz": 117,
    "socfb-haverford76.gph.gz": 282,
    "karate.graph": 20,
    "chesapeake.mtx": 17,
    "johnson8-4-4.edgelist": 5,
  },
};
const TARGETS: Record<string, number> = { auto: 90, tuned: 95 };
const FEWER_TRIALS = [16, 50];

await runApiSection(async function* (data) {
  const machine = await openMachine({ engine: "fast" });
  const shares = new Map<string, number[]>();
  for (const kind of ["clique", "mis"] as const) {
    for (const [file, known] of Object.entries(KNOWN[kind])) {
      const { problem } = await loadProblem(join(data, "mis", file), { problem: kind });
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
      yield { name: `tuned, ${file}`, value: shares.get("tuned")!.at(-1)!, unit: "% of the best", atLeast: 1, detail };
    }
  }
  await machine.close();
  for (const [name, all] of shares) {
    const value = all.reduce((sum, share) => sum + share, 0) / all.length;
    yield { name: `mean, ${name}`, value, unit: "% of the best", atLeast: TARGETS[name] };
  }
});
