import type { Netlist, Node } from "../netlist/netlist.js";
import type { Backend } from "../simulation/backend.js";
import { loadAssembler } from "../wasm/assemble.js";
import type { Cell } from "./cells.js";
import { CompiledCircuit } from "./compiled-circuit.js";
import { fuse } from "./fuse.js";
import { findGuards } from "./guards.js";
import { Layout } from "./layout.js";
import { lower } from "./lower.js";
import { type CircuitExports, moduleText } from "./module-text.js";
import { dropUnusedRegisters, liveCells, type Program } from "./program.js";
import { retime } from "./retime.js";
import { formRings } from "./rings.js";
import { type Block, schedule } from "./schedule.js";

export interface Translation {
  readonly program: Program;
  readonly cells: readonly Cell[];
  readonly blocks: readonly Block[];
  readonly layout: Layout;
  /** The module as WebAssembly text. */
  readonly text: string;
}

/** The passes, in order. None knows anything about any particular circuit. */
export function translate(netlist: Netlist, observed: readonly Node[]): Translation {
  const lowered = dropUnusedRegisters(lower(netlist, observed));
  // Retiming changes which cells are delayed, so it precedes the rings.
  const { program, rings } = formRings(retime(lowered));
  // Guards may add taps to the rings of valid bits, but no new rings.
  const guards = findGuards(program);
  const literals = [...guards.neededWhen.values()].flat(2).map((literal) => literal.cell);
  const cells = liveCells(program, literals);
  const fused = fuse(program, cells);
  const blocks = schedule(cells, guards, fused);
  const layout = new Layout(cells, program.memories, rings);
  return { program, cells, blocks, layout, text: moduleText(program, blocks, fused, layout) };
}

export async function compile(netlist: Netlist, observed: readonly Node[]): Promise<Backend> {
  const { program, cells, layout, text } = translate(netlist, observed);
  const assemble = await loadAssembler();
  const instance = new WebAssembly.Instance(assemble(text));
  return new CompiledCircuit(instance.exports as unknown as CircuitExports, program, cells, layout);
}
