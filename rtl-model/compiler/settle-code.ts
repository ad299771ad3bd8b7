/** The functions that work out one cycle's values from the inputs and the state. Running them twice does no harm. */
import { i32, scalarUnit } from "../wasm/units.js";
import { Addressing, loadLane, storeLane } from "./addressing.js";
import { type Cell, isVector } from "./cells.js";
import { type Condition, isAlways } from "./conditions.js";
import { type Kernels, laneCode, tinyTest } from "./kernels.js";
import { laneBytes } from "./layout.js";
import type { Block } from "./schedule.js";

/** V8's optimiser slows sharply on longer functions. */
export const STATEMENTS_PER_FUNCTION = 1000;

export function inGroups<T>(items: readonly T[], size: number): T[][] {
  return Array.from({ length: Math.ceil(items.length / size) }, (_, k) => items.slice(k * size, (k + 1) * size));
}

export function settleFunctions(blocks: readonly Block[], kernels: Kernels, addressing: Addressing): SettleFunction[] {
  const functions: SettleFunction[] = [];
  let room = 0;
  for (const { guard, cells } of blocks) {
    for (const group of inGroups(cells, STATEMENTS_PER_FUNCTION)) {
      if (group.length > room) {
        functions.push(new SettleFunction(kernels, addressing.elsewhere()));
        room = STATEMENTS_PER_FUNCTION;
      }
      functions[functions.length - 1].add({ guard, cells: group });
      room -= group.length;
    }
  }
  return functions;
}

export class SettleFunction {
  /** Text, or a scalar that is stored at this point if anything outside this function turns out to need it. */
  private readonly parts: (string | Cell)[] = [];
  private tinyFlags = 0;

  constructor(
    private readonly kernels: Kernels,
    private readonly at: Addressing,
  ) {}

  add({ guard, cells }: Block): void {
    const tested = new Map<Cell, string>();
    const hasTiny = (leaf: Cell): string => {
      if (!tested.has(leaf)) {
        tested.set(leaf, `$tiny${this.tinyFlags++}`);
        this.parts.push(`(local.set ${tested.get(leaf)} ${tinyTest(leaf, this.at)})`);
      }
      return `(local.get ${tested.get(leaf)})`;
    };
    if (!isAlways(guard)) this.parts.push(`(if ${this.test(guard)} (then`);
    for (const cell of cells) {
      if (isVector(cell)) {
        const call = this.kernels.call(cell, this.at, hasTiny);
        this.parts.push(call);
      } else {
        this.parts.push(`(local.set $c${cell.id} ${this.scalarCode(cell)})`, cell);
        this.at.locals.add(cell);
      }
    }
    if (!isAlways(guard)) this.parts.push("))");
  }

  /** Locals and statements. Ask only once all other code has been written. */
  body(): string {
    const { at } = this;
    const statements = this.parts.flatMap((part) => {
      if (typeof part === "string") return part;
      const kept = at.spilled.has(part) || at.layout.rings.has(part);
      return kept ? storeLane(part.type, at.slot(part, 0), at.scalar(part)) : [];
    });
    return [
      ...[...at.locals].map((cell) => `(local $c${cell.id} ${scalarUnit(cell.type.width).name})`),
      ...Array.from({ length: this.tinyFlags }, (_, k) => `(local $tiny${k} i32)`),
      Addressing.declareNow,
      Addressing.setNow,
      ...statements,
    ].join("\n");
  }

  private scalarCode(cell: Cell): string {
    const { at } = this;
    if (cell.kind === "read") return loadLane(cell.type, at.wordRead(cell));
    return laneCode(cell, 0, (operand, lane) =>
      isVector(operand)
        ? loadLane(operand.type, at.pointer(operand), lane * laneBytes(operand.type))
        : at.scalar(operand),
    );
  }

  private test(guard: Condition): string {
    const terms = guard.map((term) =>
      term
        .map(({ cell, high }) => (high ? this.at.scalar(cell) : i32.apply("eqz", this.at.scalar(cell))))
        .reduce((a, b) => i32.apply("and", a, b)),
    );
    return terms.length === 0 ? i32.constant(0) : terms.reduce((a, b) => i32.apply("or", a, b));
  }
}
