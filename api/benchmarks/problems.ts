/** What the default Δt and η achieve, on the fast engine with 10 runs of 1,000 steps. */
import { basename, join } from "node:path";
import { type Algorithm, ALGORITHMS } from "../../rtl-model/spec/design/algorithms.js";
import { runApiSection } from "../../testbench/benchmarks/api-section.js";
import { CUTS, FURTHER, QUBOS } from "../../testbench/benchmarks/data.js";
import type { Figure } from "../../testbench/benchmarks/figures.js";
import { ising, loadProblem, type Machine, maxcut, openMachine, type Problem, qubo } from "../index.js";
import { SeededRandom } from "../inputs/market/random.js";

const SMALL_PROBLEMS = 1000;

interface Instance {
  readonly name: string;
  readonly problem: Problem;
  readonly known: number;
}

async function instances(folder: string, known: Record<string, number>): Promise<Instance[]> {
  const loaded: Instance[] = [];
  for (const [file, value] of Object.entries(known)) {
    const { problem } = await loadProblem(join(folder, file), { maximize: value > 0 });
    loaded.push({ name: basename(file).replace(/\.(?:txt|qubo|sparse|mis|gph)(?:\.gz)?$/, ""), problem, known: value });
  }
  return loaded;
}

async function share(machine: Machine, { name, problem, known }: Instance, atLeast?: number): Promise<Figure> {
  const { best, parameters } = await machine.solve(problem);
  const found = `${best?.value ?? "no valid run"} of ${known}, dt ${parameters.dt}, eta ${parameters.eta}`;
  const value = (100 * (best?.value ?? 0)) / known;
  return { name: `${machine.design.algorithm}, ${name}`, value, unit: "% of the best", atLeast, detail: found };
}

/** Of 2 to 12 spins; in turn Ising with and without fields, QUBO and max-cut; complete, or with half the pairs. */
function smallProblem(index: number, random: SeededRandom): Problem {
  const size = Math.floor(random.between(2, 13));
  const draw = (): number =>
    [random.normal(), Math.round(random.between(-10, 10)), Math.sign(random.normal())][index % 3];
  const square = (entry: (i: number, j: number) => number): number[][] =>
    Array.from({ length: size }, (_, i) => Array.from({ length: size }, (_, j) => entry(i, j)));
  const Q = square(() => (index & 4 && random.uniform() < 0.5 ? 0 : draw()));
  const J = square((i, j) => (i === j ? 0 : Q[Math.min(i, j)][Math.max(i, j)]));
  if (index % 4 === 3) return maxcut({ adjacency: square((i, j) => Math.abs(J[i][j])) });
  return index % 4 === 2 ? qubo({ Q }) : ising({ J, h: J.map(() => (index % 4) * draw()) });
}

function optimum(problem: Problem): number {
  const values = Array.from({ length: 2 ** problem.size }, (_, bits) => {
    return problem.evaluate(new Int8Array(problem.size).map((_, i) => ((bits >> i) & 1 ? 1 : -1))).value;
  });
  return problem.goal === "maximize" ? Math.max(...values) : Math.min(...values);
}

async function smallProblems(algorithm: Algorithm, small: readonly Omit<Instance, "name">[]): Promise<Figure> {
  const machine = await openMachine({ engine: "fast", design: { algorithm, spins: 16, pb: 1, pr: 4, pc: 4 } });
  let exact = 0;
  for (const { problem, known } of small) {
    if (Math.abs((await machine.solve(problem)).best!.value - known) < 1e-9) exact++;
  }
  await machine.close();
  const [name, atLeast] = [`${algorithm}, random problems of up to 12 spins`, algorithm === "bsb" ? 96.9 : undefined];
  return { name, value: (100 * exact) / small.length, unit: "% optimal", atLeast };
}

await runApiSection(async function* ({ data }) {
  const [cuts, qubos, further] = await Promise.all([CUTS, QUBOS, FURTHER].map((known) => instances(data!, known)));
  const random = new SeededRandom(0);
  const small = Array.from({ length: SMALL_PROBLEMS }, (_, index) => smallProblem(index, random)).map((problem) => {
    return { problem, known: optimum(problem) };
  });

  for (const algorithm of ALGORITHMS) {
    const target = (percent: number): number | undefined => (algorithm === "bsb" ? percent : undefined);
    const machine = await openMachine({ engine: "fast", design: { algorithm } });
    let total = 0;
    for (const cut of cuts) {
      const figure = await share(machine, cut, target(97));
      total += figure.value;
      yield figure;
    }
    yield {
      name: `${algorithm}, mean of those cuts`,
      value: total / cuts.length,
      unit: "% of the best",
      atLeast: target(99),
    };
    for (const instance of qubos) yield await share(machine, instance, target(99));
    for (const instance of further) yield await share(machine, instance);
    await machine.close();
    yield await smallProblems(algorithm, small);
  }
});
