/** Moves lane-wise work to where there is less of it: before lanes are repeated, and from a memory's reads to its writes. */
import type { Memory } from "../netlist/netlist.js";
import { bit, float32, isFloat32, vector } from "../../support/numbers/types.js";
import { isUniform } from "../../support/numbers/values.js";
import { type Cell, type CellGraph, type CellOf, isVector } from "./cells.js";
import { type Program, rewrite } from "./program.js";

const FEWEST_LANES_TO_HOIST = 128;

/** No copy is made that takes all memories beyond this, which with packed copies is three quarters of 2 GiB. */
const MOST_ELEMENTS = 2 ** 28;

type Conversion = (stored: Cell) => Cell;

export function hoist(program: Program): Program {
  const { graph } = program;
  const copies = new ConvertedCopies(program);
  const hoisted = rewrite(program, (original, operands) => {
    const cell = graph.rebuild(original, operands);
    if (cell.kind !== "operation" || cell.type.lanes < FEWEST_LANES_TO_HOIST) return cell;
    const converts = (cell.operator === "toFloat" || cell.operator === "fconvert") && isFloat32(cell.type);
    const copied = converts && copies.find(cell.operands[0], (stored) => appliedTo(graph, cell, [stored]));
    return copied || beforeRepeating(graph, cell);
  });
  return copies.addedTo(hoisted);
}

/** The same operation on operands with another number of lanes. */
function appliedTo(graph: CellGraph, { type, operator, low }: CellOf<"operation">, operands: readonly Cell[]): Cell {
  return graph.operation(vector(operands.at(-1)!.type.lanes, type), operator, low, operands);
}

/** f(repeated a, repeated b) becomes repeated f(a, b). */
function beforeRepeating(graph: CellGraph, cell: CellOf<"operation">): Cell {
  const repeat = cell.operands.find((operand) => operand.kind === "gather");
  if (repeat?.operands.length !== 1) return cell;
  const { lanes } = repeat.operands[0].type;
  if (2 * lanes > cell.type.lanes) return cell;
  const sources = cell.operands.flatMap((operand) => {
    if (!isVector(operand)) return operand;
    if (operand.kind === "constant" && isUniform(operand.value)) {
      return graph.constant(vector(lanes, operand.type), operand.value.slice(0, lanes));
    }
    const alike = operand.kind === "gather" && operand.wiring === repeat.wiring;
    return alike && operand.operands[0].type.lanes === lanes ? operand.operands : [];
  });
  if (sources.length < cell.operands.length) return cell;
  return graph.gather(cell.type, [appliedTo(graph, cell, sources)], repeat.picks);
}

/**
 * Memories of float32 that shadow those whose words are converted as they are read. Conversions take 0 to 0, so a
 * copy is also right where nothing has been written, and beyond its end.
 */
class ConvertedCopies {
  private readonly copies = new Map<Cell, Memory>();
  private readonly conversions = new Map<Memory, { original: Memory; convert: Conversion }>();

  constructor(private readonly program: Program) {}

  /** The converted cell, if it is only slices and wiring away from reads of memories that start as zeros. */
  find(cell: Cell, convert: Conversion): Cell | undefined {
    const { graph } = this.program;
    if (cell.kind === "operation" && cell.operator === "slice") {
      return this.find(cell.operands[0], (stored) => convert(appliedTo(graph, cell, [stored])));
    }
    if (cell.kind === "gather" && cell.operands.length === 1) {
      const source = this.find(cell.operands[0], convert);
      return source && graph.gather(vector(cell.type.lanes, float32), [source], cell.picks);
    }
    const suits = cell.kind === "read" && cell.memory.init.length === 0 && cell.type.lanes >= FEWEST_LANES_TO_HOIST;
    if (!suits || this.conversions.has(cell.memory)) return undefined;
    const copy = this.copyOf(cell.memory, convert);
    return copy && graph.read(vector(cell.type.lanes, float32), copy, cell.operands[0]);
  }

  addedTo(program: Program): Program {
    const writes = [...this.conversions].flatMap(([memory, { original, convert }]) =>
      program.writes
        .filter((write) => write.memory === original)
        .map((write) => ({ ...write, memory, data: convert(write.data) })),
    );
    return {
      ...program,
      memories: [...program.memories, ...this.conversions.keys()],
      writes: [...program.writes, ...writes],
    };
  }

  private copyOf(original: Memory, convert: Conversion): Memory | undefined {
    // Equal cells are one cell, so converting the same word tells conversions apart.
    const { graph, memories } = this.program;
    const sample = convert(graph.read(original.element, original, graph.constant(bit, [0n])));
    const elements = [...memories, ...this.conversions.keys()].reduce((sum, { size }) => sum + size, original.size);
    if (!this.copies.has(sample) && elements <= MOST_ELEMENTS) {
      const copy = { ...original, element: float32 };
      this.copies.set(sample, copy);
      this.conversions.set(copy, { original, convert });
    }
    return this.copies.get(sample);
  }
}
