import type { Netlist, Node } from "../netlist/netlist.js";
import { type Lanes, lanesToWords } from "../../support/numbers/values.js";
import { loadAssembler } from "../wasm/assemble.js";
import { once } from "../../support/basics/once.js";
import { FLOAT_FUNCTIONS } from "../wasm/floats.js";
import { type Cell, type Timing } from "./cells.js";
import { canScalarize } from "./control/scalarize.js";
import { isControlLogic, translateControl } from "./control/translate.js";
import { fuse } from "./fuse.js";
import { findGuards } from "./guards.js";
import { hoist } from "./hoist.js";
import type { CircuitImage, InitialState } from "./image.js";
import { Layout, ringSlots, slotBytes } from "./layout.js";
import { lower } from "./lower.js";
import { moduleText } from "./module-text.js";
import { dropUnusedRegisters, liveCells, type Program } from "./program.js";
import { retime } from "./retime.js";
import { formRings } from "./rings.js";
import { type Block, schedule } from "./schedule.js";
import { split } from "./split.js";
import { TAPE_CYCLES } from "./tape.js";

export interface Translation {
  readonly program: Program;
  readonly cells: readonly Cell[];
  readonly blocks: readonly Block[];
  readonly layout: Layout;
  /** The module as WebAssembly text. */
  readonly text: string;
}

/** Which of the two back ends to use, for tests. Control logic cannot have `long` cells. */
export type Style = "datapath" | "control";

export function programOf(netlist: Netlist, observed: readonly Node[], seldomChanging: readonly Node[] = []): Program {
  return dropUnusedRegisters(split(lower(netlist, observed, seldomChanging)));
}

/** The passes for a datapath, in order. None knows anything about any particular circuit. */
export function translate(lowered: Program): Translation {
  // Retiming changes which cells are delayed, so it precedes the rings. It also clears the way for hoisting.
  const { program, rings } = formRings(hoist(retime(lowered)));
  // Guards may add taps to the rings of valid bits, but no new rings.
  const guards = findGuards(program);
  const literals = [...guards.neededWhen.values()].flat(2).map((literal) => literal.cell);
  const cells = liveCells(program, literals);
  const fused = fuse(program, cells);
  const blocks = schedule(cells, guards, fused);
  const layout = new Layout(cells, program, rings);
  return { program, cells, blocks, layout, text: moduleText(program, blocks, fused, layout) };
}

/** Loads the assembler, whose own code V8 compiles on first use. */
export const warmUp = once(async () => void (await loadAssembler())(`(module ${FLOAT_FUNCTIONS} (memory 1))`));

export async function compile(
  netlist: Netlist,
  observed: readonly Node[],
  seldomChanging: readonly Node[],
  style?: Style,
): Promise<CircuitImage> {
  const lowered = programOf(netlist, observed, seldomChanging);
  const isControl = style ? style === "control" && canScalarize(lowered) : isControlLogic(lowered);
  const translation = isControl ? translateControl(lowered, netlist) : translate(lowered);
  const { program, layout, text } = translation;
  const covers = netlist.checks.flatMap((check, k) => (check.kind === "cover" ? [[k, layout.coverCount(check)]] : []));
  return {
    binary: (await loadAssembler())(text),
    stopList: layout.stopList,
    probes: Object.fromEntries([...program.observed].map(([node, cell]) => [node.id, layout.cell(cell)])),
    ...("depths" in translation && { depths: translation.depths }),
    state: initialStates(program, "cells" in translation ? translation.cells : [], layout),
    memories: netlist.memories.map(({ size }, k) => {
      // A wide element lies in several words of the memory that stands for it.
      const placement = layout.memory(program.memories[k]);
      return { ...placement, blockLanes: placement.blockLanes / (program.memories[k].size / size) };
    }),
    covers: Object.fromEntries(covers),
  };
}

function initialStates(program: Program, cells: readonly Cell[], layout: Layout): InitialState[] {
  const stateOf = (cell: Cell, values: readonly Lanes[], { clock, reset }: Timing, slots = 1): InitialState => {
    const history: number[][] = [];
    for (const [k, value] of values.entries()) {
      history.push(value === values[k - 1] ? history[k - 1] : [...lanesToWords(cell.type, value)]);
    }
    const onTape = layout.tape.places.has(cell);
    const place = { address: layout.cell(cell), slots: onTape ? TAPE_CYCLES : slots, slotBytes: slotBytes(cell.type) };
    return { ...place, onTape, clock, reset, history };
  };
  return [
    ...cells.flatMap((cell) =>
      cell.kind === "constant" && layout.has(cell) ? stateOf(cell, [cell.value], { clock: 0, reset: false }) : [],
    ),
    ...program.registers.map(({ cell }) => stateOf(cell, [cell.init], cell)),
    ...[...layout.rings.values()].map((ring) => stateOf(ring.carrier, ring.history, ring, ringSlots(ring))),
  ];
}
