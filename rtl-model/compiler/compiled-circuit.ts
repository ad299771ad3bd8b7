/** Runs a compiled module as a back end. Reset is rare, so it is done here rather than in the clocked code. */
import type { Check, Memory, Node } from "../netlist/netlist.js";
import type { SignalType } from "../netlist/types.js";
import { type Lanes, lanesToWords, wordsPerLane } from "../netlist/values.js";
import type { Backend, RunOutcome } from "../simulation/backend.js";
import type { Cell } from "./cells.js";
import { type Layout, ringSlots, slotBytes } from "./layout.js";
import type { CircuitExports } from "./module-text.js";
import type { Program } from "./program.js";

export class CompiledCircuit implements Backend {
  private readonly words: Uint32Array;
  private readonly probeAddresses: Map<Node, number>;
  private settled = false;

  constructor(
    private readonly code: CircuitExports,
    private readonly program: Program,
    cells: readonly Cell[],
    private readonly layout: Layout,
  ) {
    this.words = new Uint32Array(code.memory.buffer);
    this.probeAddresses = new Map([...program.observed].map(([node, cell]) => [node, layout.cell(cell)]));
    for (const cell of cells) {
      if (cell.kind === "constant" && layout.has(cell)) this.put(layout.cell(cell), cell.type, cell.value);
    }
    for (const memory of program.memories) {
      for (const { address, first, count } of layout.runs(memory, 0, memory.init.length)) {
        this.put(address, memory.element, memory.init.slice(first, first + count));
      }
    }
    this.restore(() => true);
    code.start();
  }

  reader(node: Node): () => Uint32Array {
    const view = this.view(node);
    return () => {
      this.settle();
      return view;
    };
  }

  writer(node: Node): (words: Uint32Array) => void {
    const view = this.view(node);
    return (words) => {
      for (let k = 0; k < view.length; k++) {
        if (view[k] !== words[k]) this.settled = false;
        view[k] = words[k];
      }
    };
  }

  run(limit: number, until: readonly Node[]): RunOutcome {
    if (limit === 0) return { cycles: 0 };
    let entry = this.layout.stopList / 4;
    for (const node of until) this.words[entry++] = this.probeAddresses.get(node)!;
    this.words[entry] = 0;
    const cycles = this.code.run(limit, Number(this.settled));
    this.settled = cycles < limit;
    const failed = this.settled ? (this.code.failed.value as number) : 0;
    if (failed === 0) return { cycles };
    this.code.failed.value = 0;
    return { cycles, failed: this.program.checks[failed - 1].check };
  }

  reset(): void {
    this.settle();
    this.code.edge();
    this.restore((state) => state.reset);
    this.settled = false;
  }

  readMemory(memory: Memory, first: number, count: number): Uint32Array {
    const perElement = wordsPerLane(memory.element);
    const result = new Uint32Array(count * perElement);
    for (const run of this.layout.runs(memory, first, count)) {
      const start = run.address / 4;
      result.set(this.words.subarray(start, start + run.count * perElement), (run.first - first) * perElement);
    }
    return result;
  }

  hits(cover: Check): number {
    const low = this.layout.coverCount(cover) / 4;
    return this.words[low] + this.words[low + 1] * 2 ** 32;
  }

  private settle(): void {
    if (!this.settled) this.code.settle();
    this.settled = true;
  }

  private view(node: Node): Uint32Array {
    const start = this.probeAddresses.get(node)! / 4;
    return this.words.subarray(start, start + node.type.lanes * wordsPerLane(node.type));
  }

  private put(address: number, type: SignalType, lanes: Lanes): void {
    this.words.set(lanesToWords(type, lanes), address / 4);
  }

  private restore(chosen: (state: { readonly reset: boolean }) => boolean): void {
    for (const { cell } of this.program.registers) {
      if (chosen(cell)) this.put(this.layout.cell(cell), cell.type, cell.init);
    }
    const now = this.code.cycle.value as number;
    for (const ring of [...this.layout.rings.values()].filter(chosen)) {
      const { carrier, history } = ring;
      history.forEach((value, k) => {
        const slot = (now - history.length + k) & (ringSlots(ring) - 1);
        this.put(this.layout.cell(carrier) + slot * slotBytes(carrier.type), carrier.type, value);
      });
    }
  }
}
