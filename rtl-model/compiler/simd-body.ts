/** The instructions of one SIMD kernel: each quad of its root, worked out from the stored cells it reads. */
import { append } from "../netlist/graph.js";
import * as floats from "../wasm/floats.js";
import { isFloatOperation, simdOperation } from "../wasm/operations.js";
import { FLOATS_PER_PACK, unpackQuad } from "../wasm/short-floats.js";
import { i32, i32x4 } from "../wasm/units.js";
import type { Cell, CellOf } from "./cells.js";
import { gatheredQuads, operandQuads, type Quad, quadsOf, UNUSED } from "./quads.js";

export interface SimdContext {
  readonly fused: ReadonlySet<Cell>;
  pointerTo(leaf: Cell): string;
  /** What may be assumed of the floats that the kernel loads. */
  readonly loaded: floats.Bounds;
  /** The leaves whose pointers lead to packed copies. */
  readonly packed: ReadonlySet<Cell>;
  readonly sink: number;
}

/** A value in a SIMD register. */
interface Held {
  readonly code: string;
  readonly bounds: floats.Bounds;
  /** Whether NaN lanes may still have whatever bits the processor gave them. */
  readonly looseNaNs: boolean;
  /** Loads behind this value since the last pin. */
  readonly loads: number;
}

/** Neighbouring quads are computed side by side, so that they share broadcast operands and cache lines. */
const QUADS_SIDE_BY_SIDE = 2;

/**
 * V8 keeps loads in order but puts arithmetic off until a store needs it, so a long expression first loads
 * everything and spills it. A dummy store (a pin) after this many loads keeps it in registers: 2.3 times faster.
 */
const LOADS_BETWEEN_PINS = 8;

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

export class SimdBody {
  readonly lines: string[] = [];
  localsUsed = 0;
  private nextLocal = 0;
  private readonly held = new Map<string, Held>();
  private readonly packs = new Map<string, string>();

  constructor(
    private readonly root: Cell,
    private readonly context: SimdContext,
  ) {
    const quads = quadsOf(root);
    for (let first = 0; first < quads.length; first += QUADS_SIDE_BY_SIDE) {
      this.held.clear();
      this.packs.clear();
      this.nextLocal = 0;
      const results = this.values(root, quads.slice(first, first + QUADS_SIDE_BY_SIDE));
      for (const [k, result] of results.entries()) {
        this.lines.push(`(v128.store offset=${16 * (first + k)} (local.get $out) ${this.exact(result).code})`);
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
    if (cell.kind === "operation") return this.pinned(this.operate(cell, operands));
    return cell.kind === "gather" && operands.length > 1 ? this.blend(cell, quad, operands) : operands[0];
  }

  private operate(cell: CellOf<"operation">, inputs: Held[]): Held {
    const isFloat = isFloatOperation(cell);
    const operands = inputs.map((input) => (isFloat ? this.flushed(input) : this.exact(input)));
    const codes = operands.map((operand) => operand.code);
    const code = this.bind(simdOperation(cell, codes));
    const loads = inputs.reduce((sum, input) => sum + input.loads, 0);
    const [a, b, c] = operands.map((operand) => operand.bounds);
    if (!isFloat || cell.type.kind !== "float") {
      const bounds = cell.operator === "mux" ? floats.eitherBounds(b, c) : floats.ANY_FLOAT;
      return { code, loads, bounds, looseNaNs: false };
    }
    const bounds = cell.operator === "fmul" ? floats.productBounds(a, b) : floats.sumBounds(a, b);
    return this.flushed({ code, loads, bounds, looseNaNs: true });
  }

  /** One quad from several, each of which has its lanes in the right places already. */
  private blend(cell: CellOf<"gather">, quad: Quad, parts: Held[]): Held {
    const places = gatheredQuads(cell, quad).map(([, part]) => part);
    return parts
      .map((part) => this.exact(part))
      .reduce((sofar, part, k) => {
        const bytes = Array.from({ length: 16 }, (_, byte) => (places[k][byte >> 2] === UNUSED ? byte : 16 + byte));
        return {
          code: this.bind(`(i8x16.shuffle ${bytes.join(" ")} ${sofar.code} ${part.code})`),
          bounds: floats.eitherBounds(sofar.bounds, part.bounds),
          looseNaNs: false,
          loads: sofar.loads + part.loads,
        };
      });
  }

  private load(cell: Cell, quad: Quad): Held {
    const pointer = this.context.pointerTo(cell);
    const code = this.context.packed.has(cell) ? this.loadPacked(cell, pointer, quad) : loadPlain(pointer, quad);
    const bounds = cell.type.kind === "float" ? this.context.loaded : floats.ANY_FLOAT;
    return { code: this.bind(code), bounds, looseNaNs: false, loads: 1 };
  }

  private loadPacked(cell: Cell, pointer: string, quad: Quad): string {
    const packOf = (lane: number): number => Math.floor(lane / FLOATS_PER_PACK);
    const inSecondQuad = (lane: number): boolean => lane % FLOATS_PER_PACK >= 4;
    if (quad[0] % 4 === 0 && quad.every((lane, place) => lane === quad[0] + place)) {
      const key = `${cell.id}/${packOf(quad[0])}`;
      const pack = this.packs.get(key) ?? this.bind(`(v128.load offset=${16 * packOf(quad[0])} ${pointer})`);
      this.packs.set(key, pack);
      return unpackQuad(pack, inSecondQuad(quad[0]));
    }
    return quad.reduce((code, lane, place) => {
      const offset = 16 * packOf(lane) + 4 * (lane % 4) + (inSecondQuad(lane) ? 2 : 0);
      return lane === UNUSED ? code : `(v128.load16_lane offset=${offset} ${2 * place + 1} ${pointer} ${code})`;
    }, i32x4.constant(0));
  }

  private flushed(value: Held): Held {
    if (!floats.maybeSubnormal(value.bounds)) return value;
    return { ...value, code: this.bind(floats.flush(value.code)), bounds: floats.FLUSHED };
  }

  private exact(value: Held): Held {
    return value.looseNaNs ? { ...value, code: this.bind(floats.quietNaNs(value.code)), looseNaNs: false } : value;
  }

  private pinned(value: Held): Held {
    if (value.loads < LOADS_BETWEEN_PINS) return value;
    this.lines.push(`(v128.store ${i32.constant(this.context.sink)} ${value.code})`);
    return { ...value, loads: LOADS_BETWEEN_PINS / 2 };
  }

  private bind(code: string): string {
    const local = `$v${this.nextLocal++}`;
    this.localsUsed = Math.max(this.localsUsed, this.nextLocal);
    this.lines.push(`(local.set ${local} ${code})`);
    return `(local.get ${local})`;
  }
}
