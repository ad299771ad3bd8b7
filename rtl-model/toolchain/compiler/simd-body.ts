/** The instructions of one SIMD kernel: each quad of its root, worked out from the stored cells it reads. */
import { append } from "../netlist/graph.js";
import { isFloatOperation, type Operator } from "../netlist/operators.js";
import { isFloat32 } from "../../support/numbers/types.js";
import * as floats from "../wasm/floats.js";
import { simdOperation } from "../wasm/operations.js";
import { lanesPerPack, type Packing, unpackQuad } from "../wasm/packing.js";
import { looseInteger } from "../wasm/simd-integers.js";
import { type Held, SimdWriter } from "../wasm/simd-writer.js";
import { i32, i32x4 } from "../wasm/units.js";
import type { Cell, CellOf } from "./cells.js";
import { gatheredQuads, operandQuads, type Quad, quadsOf, UNUSED } from "./quads.js";

export interface SimdContext {
  readonly fused: ReadonlySet<Cell>;
  pointerTo(leaf: Cell): string;
  /** What may be assumed of the floats that the kernel loads. */
  readonly loaded: floats.Bounds;
  /** The leaves whose pointers lead to packed copies. */
  readonly packed: ReadonlyMap<Cell, Packing>;
  readonly sink: number;
}

/** Neighbouring quads are computed side by side, so that they share broadcast operands and cache lines. */
const QUADS_SIDE_BY_SIDE = 2;

const ARITHMETIC: Partial<Record<Operator, "add" | "sub" | "mul">> = { fadd: "add", fsub: "sub", fmul: "mul" };

function loadPlain(pointer: string, quad: Quad): string {
  const used = quad.flatMap((lane, place) => (lane === UNUSED ? [] : [{ lane, place }]));
  const start = used[0].lane - used[0].place;
  if (used.length > 1 && start >= 0 && used.every(({ lane, place }) => lane === start + place)) {
    return `(v128.load offset=${4 * start} ${pointer})`;
  }
  return used
    .filter(({ lane }) => lane !== used[0].lane)
    .reduce(
      (code, { lane, place }) => `(v128.load32_lane offset=${4 * lane} ${place} ${pointer} ${code})`,
      `(v128.load32_splat offset=${4 * used[0].lane} ${pointer})`,
    );
}

/** Whether a constant is a float32's sign bit in every lane. Kernels that are shared must agree on this. */
export function isSignBit(cell: Cell): boolean {
  return cell.kind === "constant" && cell.value.every((lane) => lane === 0x80000000n);
}

/** Bounds are on size alone, so they last through the steps that `neg` is made of. */
function boundsOf({ operator, type, low, operands }: CellOf<"operation">, [a, b, c]: readonly Held[]): floats.Bounds {
  if (operator === "mux") return floats.eitherBounds(b.bounds, c.bounds);
  const keepsBits = operator === "slice" && low === 0 && type.width === 32 && operands[0].type.width === 32;
  return keepsBits || (operator === "xor" && isSignBit(operands[1])) ? a.bounds : floats.ANY_FLOAT;
}

export class SimdBody {
  readonly writer: SimdWriter;
  private readonly held = new Map<string, Held>();
  private readonly packs = new Map<string, string>();

  constructor(
    private readonly root: Cell,
    private readonly context: SimdContext,
  ) {
    this.writer = new SimdWriter(i32.constant(context.sink), 0);
    const quads = quadsOf(root);
    for (let first = 0; first < quads.length; first += QUADS_SIDE_BY_SIDE) {
      this.held.clear();
      this.packs.clear();
      this.writer.reuseLocals();
      const results = this.values(root, quads.slice(first, first + QUADS_SIDE_BY_SIDE));
      for (const [k, result] of results.entries()) {
        const { code } = this.writer.exact(result);
        this.writer.lines.push(`(v128.store offset=${16 * (first + k)} (local.get $out) ${code})`);
      }
    }
  }

  private values(cell: Cell, quads: readonly Quad[]): Held[] {
    const keyOf = (quad: Quad): string => `${cell.id}/${quad.join()}`;
    const computedHere = cell === this.root || this.context.fused.has(cell);
    if (computedHere) {
      const wanted = new Map<Cell, Quad[]>();
      for (const quad of quads.filter((candidate) => !this.held.has(keyOf(candidate)))) {
        for (const [operand, part] of operandQuads(cell, quad)) append(wanted, operand, part);
      }
      for (const [operand, parts] of wanted) this.values(operand, parts);
    }
    return quads.map((quad) => {
      const value = this.held.get(keyOf(quad)) ?? (computedHere ? this.compute(cell, quad) : this.load(cell, quad));
      this.held.set(keyOf(quad), value);
      return value;
    });
  }

  private compute(cell: Cell, quad: Quad): Held {
    const operands = operandQuads(cell, quad).map(([operand, part]) => this.values(operand, [part])[0]);
    if (cell.kind === "operation") return this.operate(cell, operands);
    return cell.kind === "gather" && operands.length > 1 ? this.blend(cell, quad, operands) : operands[0];
  }

  private operate(cell: CellOf<"operation">, inputs: Held[]): Held {
    const { writer } = this;
    if (cell.operator in ARITHMETIC) return writer.arithmetic(ARITHMETIC[cell.operator]!, inputs[0], inputs[1]);
    if (cell.operator === "fconvert") return writer.converted(inputs[0], cell.operands[0].type, cell.type);
    const loads = inputs.reduce((sum, input) => sum + input.loads, 0);
    const { code, span } = looseInteger(writer, cell, inputs) ?? { code: this.onExactOperands(cell, inputs) };
    const bounds = boundsOf(cell, inputs);
    return writer.pinned({ code: writer.bind(code), span, bounds, looseNaNs: false, loads });
  }

  private onExactOperands(cell: CellOf<"operation">, inputs: Held[]): string {
    const { writer } = this;
    const operands = inputs.map((input) => (isFloatOperation(cell) ? writer.flushed(input) : writer.exact(input)));
    return simdOperation(
      cell,
      operands.map((operand) => operand.code),
    );
  }

  /** One quad from several, each of which has its lanes in the right places already. */
  private blend(cell: CellOf<"gather">, quad: Quad, parts: Held[]): Held {
    const places = gatheredQuads(cell, quad).map(([, part]) => part);
    return parts
      .map((part) => this.writer.exact(part))
      .reduce((sofar, part, k) => {
        const bytes = Array.from({ length: 16 }, (_, byte) => (places[k][byte >> 2] === UNUSED ? byte : 16 + byte));
        return {
          code: this.writer.bind(`(i8x16.shuffle ${bytes.join(" ")} ${sofar.code} ${part.code})`),
          bounds: floats.eitherBounds(sofar.bounds, part.bounds),
          looseNaNs: false,
          loads: sofar.loads + part.loads,
        };
      });
  }

  private load(cell: Cell, quad: Quad): Held {
    const pointer = this.context.pointerTo(cell);
    const packing = this.context.packed.get(cell);
    const code = packing ? this.loadPacked(cell, packing, pointer, quad) : loadPlain(pointer, quad);
    const bounds = isFloat32(cell.type) ? this.context.loaded : floats.ANY_FLOAT;
    return this.writer.load(code, bounds);
  }

  private loadPacked(cell: Cell, packing: Packing, pointer: string, quad: Quad): string {
    const packOf = (lane: number): number => Math.floor(lane / lanesPerPack(packing));
    const quadOf = (lane: number): number => (lane % lanesPerPack(packing)) >> 2;
    if (quad[0] % 4 === 0 && quad.every((lane, place) => lane === quad[0] + place)) {
      const key = `${cell.id}/${packOf(quad[0])}`;
      const pack = this.packs.get(key) ?? this.writer.bind(`(v128.load offset=${16 * packOf(quad[0])} ${pointer})`);
      this.packs.set(key, pack);
      return unpackQuad(cell.type, packing, pack, quadOf(quad[0]));
    }
    return quad.reduce((code, lane, place) => {
      const offset = 16 * packOf(lane) + 4 * (lane % 4) + (4 / packing) * quadOf(lane);
      const part = packing * place + (isFloat32(cell.type) ? packing - 1 : 0);
      return lane === UNUSED ? code : `(v128.load${32 / packing}_lane offset=${offset} ${part} ${pointer} ${code})`;
    }, i32x4.constant(0));
  }
}
