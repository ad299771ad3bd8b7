// Finds the largest independent set of the Petersen graph on two designs: node examples/solve.mjs
import { mis, solve } from "sbm-sim";

const edges = [0, 1, 2, 3, 4].flatMap((i) => [
  [i, (i + 1) % 5],
  [i, i + 5],
  [i + 5, ((i + 2) % 5) + 5],
]);
const petersen = mis({ nodes: 10, edges });

for (const pc of [2, 16]) {
  const { best, cycles, latency } = await solve(petersen, { design: { spins: 16, pb: 1, pr: 2, pc } });
  const found = best ? `${best.value} nodes (${best.selected.join(" ")})` : "no valid run";
  console.log(`pc=${pc}: ${found}, ${cycles.perStep} cycles a step, ${latency.totalMs.toFixed(2)} ms`);
}
