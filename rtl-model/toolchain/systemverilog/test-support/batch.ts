/** Many random netlists side by side in one, since each Verilator build takes seconds. */
import fc from "fast-check";
import { emptyNetlist } from "../../netlist/netlist.js";
import { recipes, netlistOf } from "../../test-support/random-netlist.js";

/** A recipe names every step. Without the names, steps are written inside each other. */
function dropStepNames(netlist) {
  const isStep = (node) => node.kind === "wire" && /^s\d+$/.test(node.name);
  const bypass = (node) => (isStep(node) ? bypass(node.operands[0]) : node);
  for (const { operands } of netlist.nodes) operands.splice(0, operands.length, ...operands.map(bypass));
  return { ...netlist, nodes: netlist.nodes.filter((node) => !isStep(node) || isUsedOutside(netlist, node)) };
}

function isUsedOutside({ memories, checks }, node) {
  return [...memories.flatMap(({ writes }) => writes), ...checks].some((user) => Object.values(user).includes(node));
}

/** Some recipes hold hundreds of multipliers, for the compiler's sake. Here they would only take time. */
function isSmall(recipe) {
  return netlistOf(recipe).memories.reduce((elements, { size }) => elements + size, 0) <= 200;
}

export function randomBatch(count, salt = 0) {
  const batch = emptyNetlist("batch");
  const { top, clocks } = batch;
  const { seed } = fc.readConfigureGlobal();
  for (const [k, recipe] of fc.sample(recipes.filter(isSmall), { numRuns: count, seed: seed + salt }).entries()) {
    const part = k % 2 === 0 ? netlistOf(recipe) : dropStepNames(netlistOf(recipe));
    top.children.push(Object.assign(part.top, { name: `part${k}`, parent: top }));
    for (const list of ["nodes", "memories", "checks"]) batch[list].push(...part[list]);
    for (const item of [...part.nodes, ...part.checks, ...part.memories.flatMap(({ writes }) => writes)]) {
      if (!item.clock) continue;
      if (!clocks.some(({ name }) => name === item.clock.name)) clocks.push(item.clock);
      item.clock = clocks.find(({ name }) => name === item.clock.name);
    }
    const twin = (port, operands) => ({ ...port, scope: top, name: `part${k}_${port.name}`, operands });
    for (const port of part.top.inputs) {
      top.inputs.push(twin(port, []));
      port.operands.push(top.inputs.at(-1));
    }
    top.outputs.push(...part.top.outputs.map((port) => twin(port, [port])));
  }
  batch.nodes.push(...top.inputs, ...top.outputs);
  batch.nodes.forEach((node, id) => (node.id = id));
  return batch;
}
