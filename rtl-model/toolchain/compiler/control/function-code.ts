/** Writes effects as a WebAssembly function, with others that it calls if it is long. */
import { i32, scalarUnit } from "../../wasm/units.js";
import { Addressing, storeLane } from "../addressing.js";
import { type Cell, type CellGraph, isComputed } from "../cells.js";
import { scalarCode } from "../kernels.js";
import type { Layout } from "../layout.js";
import { nest, sizeOf, type Step } from "./nesting.js";
import { type Effect, place, type Statement } from "./placement.js";
import { isAtHand } from "./scopes.js";
import { isOperation } from "./simplify.js";

/** In operations. V8's optimiser slows sharply on longer functions. */
const LONGEST_FUNCTION = 4000;
const MOST_TESTS_IN_A_ROW = 3;

export function functionText(name: string, effects: readonly Effect[], graph: CellGraph, layout: Layout): string {
  const steps = nest(place(effects));
  // Only writing the functions shows which variables they share, and those must live in memory.
  const shared = new Set<Cell>();
  const copies = new Map<Cell, Cell>();
  const copyOf = (register: Cell): Cell =>
    copies.get(register) ?? copies.set(register, graph.copy(register)).get(register)!;
  const write = (): string => new FunctionWriter(layout, shared, copyOf).text(name, steps);
  const text = write();
  return shared.size === 0 ? text : write();
}

/** `concat(x[low - 1:0], x[31:low])`, if that is what the cell is. */
function rotation({ type, operands: [upper, lower] }: Cell): { of: Cell; by: number } | undefined {
  if (!isOperation(upper, "slice") || !isOperation(lower, "slice")) return undefined;
  const [of] = upper.operands;
  const isWhole = type.width === scalarUnit(type.width).width && of.type.width === type.width;
  const matches = of === lower.operands[0] && upper.low === 0 && lower.low === upper.type.width;
  return isWhole && matches ? { of, by: lower.low } : undefined;
}

class FunctionWriter extends Addressing {
  private readonly functions: string[] = [];
  private readonly homes = new Map<Cell, Set<Cell>>();
  private outlines = 0;
  private current: Statement | undefined;
  private declared = new Set<Cell>();
  private saved = new Set<Cell>();

  constructor(
    layout: Layout,
    private readonly shared: Set<Cell>,
    private readonly copyOf: (register: Cell) => Cell,
  ) {
    super(layout, new Set());
  }

  text(name: string, steps: readonly Step[]): string {
    this.define(name, () => this.sequence(name, steps));
    return this.functions.join("\n");
  }

  override scalar(cell: Cell): string {
    if (this.saved.has(cell)) return this.variable(this.copyOf(cell));
    if (!isComputed(cell)) return super.scalar(cell);
    return this.isInline(cell) ? this.computed(cell) : this.variable(cell);
  }

  private isInline(cell: Cell): boolean {
    return isAtHand(cell) || this.current?.inlined.has(cell) === true;
  }

  private define(name: string, body: () => string): string {
    const outer = this.declared;
    this.declared = new Set();
    const code = body();
    const locals = [...this.declared].map((cell) => `(local $c${cell.id} ${scalarUnit(cell.type.width).name})`);
    this.functions.push(`(func ${name} ${locals.join(" ")}\n${code})`);
    this.declared = outer;
    return `(call ${name})`;
  }

  private isLocal(cell: Cell): boolean {
    if ((this.homes.get(cell) ?? this.declared) !== this.declared) this.shared.add(cell);
    this.homes.set(cell, this.declared);
    if (!this.shared.has(cell)) this.declared.add(cell);
    return !this.shared.has(cell);
  }

  private variable(cell: Cell): string {
    return this.isLocal(cell) ? `(local.get $c${cell.id})` : super.scalar(cell);
  }

  private set(target: Cell, value: string): string {
    if (target.kind !== "register" && this.isLocal(target)) return `(local.set $c${target.id} ${value})`;
    return storeLane(target.type, this.pointer(target), value);
  }

  private computed(cell: Cell): string {
    const rotated = isOperation(cell, "concat") && cell.operands.every((part) => this.isInline(part)) && rotation(cell);
    if (rotated) {
      const unit = scalarUnit(cell.type.width);
      return unit.apply("rotr", this.scalar(rotated.of), unit.constant(rotated.by));
    }
    return scalarCode(cell, this);
  }

  private statement(statement: Statement): string {
    const { target, value, action } = (this.current = statement);
    const code = action ? action.code(this) : this.set(target!, this.scalar(value!));
    this.current = undefined;
    return code;
  }

  private sequence(name: string, steps: readonly Step[]): string {
    const outer = this.saved;
    if (steps.some(({ kind }) => kind === "save")) this.saved = new Set(outer);
    const write = (part: readonly Step[]): string => part.map((step) => this.step(name, step)).join("\n");
    const parts: Step[][] = [];
    let room = -1;
    for (const step of steps) {
      if (step.size > room) {
        parts.push([]);
        room = LONGEST_FUNCTION;
      }
      parts[parts.length - 1].push(step);
      room -= step.size;
    }
    const code =
      parts.length > 1 ? parts.map((part) => this.outlined(name, () => write(part))).join("\n") : write(steps);
    this.saved = outer;
    return code;
  }

  private outlined(name: string, body: () => string): string {
    return this.define(`${name}_${this.outlines++}`, body);
  }

  private step(name: string, step: Step): string {
    if (step.kind === "statement") return this.statement(step.statement);
    if (step.kind === "branch") {
      return this.branch(
        name,
        step.selector,
        [...step.arms].sort(([a], [b]) => (a < b ? -1 : 1)),
      );
    }
    const code = this.set(this.copyOf(step.register), this.scalar(step.register));
    this.saved.add(step.register);
    return code;
  }

  private branch(name: string, selector: Cell, arms: readonly (readonly [bigint, readonly Step[]])[]): string {
    const unit = scalarUnit(selector.type.width);
    const isLong = arms.length > 1 && sizeOf(arms.flatMap(([, steps]) => steps)) > LONGEST_FUNCTION;
    const part = (body: () => string): string => (isLong ? this.outlined(name, body) : body());
    const some = (from: number, to?: number): string => part(() => this.branch(name, selector, arms.slice(from, to)));
    if (arms.length > MOST_TESTS_IN_A_ROW) {
      const middle = arms.length >> 1;
      const isBelow = unit.compare("lt_u", this.scalar(selector), unit.constant(arms[middle][0]));
      return `(if ${isBelow} (then ${some(0, middle)})\n(else ${some(middle)}))`;
    }
    const [[value, steps], ...others] = arms;
    const isBit = selector.type.width === 1;
    const tested = this.scalar(selector);
    const matches = isBit
      ? value
        ? tested
        : i32.apply("eqz", tested)
      : unit.compare("eq", tested, unit.constant(value));
    const first = part(() => this.sequence(name, steps));
    if (others.length === 0) return `(if ${matches} (then ${first}))`;
    return `(if ${matches} (then ${first})\n(else ${isBit ? part(() => this.sequence(name, others[0][1])) : some(1)}))`;
  }
}
