/** The functions that work out one cycle's values from the inputs and the state. Running them twice does no harm. */
import { inGroups } from "../../support/basics/lists.js";
import { i32, scalarUnit } from "../wasm/units.js";
import { Addressing } from "./addressing.js";
import { anyOf, type Branch, branchStatements, sourceOf } from "./branches.js";
import { type Cell, isVector } from "./cells.js";
import { type Condition, isAlways } from "./conditions.js";
import { type Caller, type Kernels, scalarCode, tinyTest } from "./kernels.js";
import type { Block } from "./schedule.js";

/** V8's optimiser slows sharply on longer functions. */
export const STATEMENTS_PER_FUNCTION = 1000;
const INLINED_LINES_PER_FUNCTION = 400;

/** All the functions, of which those `called` make up a cycle and the rest are called by them. */
export function settleFunctions(
  name: string,
  blocks: readonly Block[],
  kernels: Kernels,
  addressing: Addressing,
): { all: SettleFunction[]; called: SettleFunction[] } {
  const all: SettleFunction[] = [];
  const called: SettleFunction[] = [];
  const newFunction = (): SettleFunction => {
    all.push(new SettleFunction(`$${name}${all.length}`, kernels, addressing.elsewhere()));
    return all[all.length - 1];
  };
  for (const { guard, cells } of blocks) {
    for (const group of inGroups(cells, STATEMENTS_PER_FUNCTION)) {
      const inline = isAlways(guard);
      const room = STATEMENTS_PER_FUNCTION - (called.at(-1)?.statements ?? Infinity);
      if (room < (inline ? group.length : 1)) called.push(newFunction());
      const caller = called[called.length - 1];
      // Left inline, guarded code has the addresses it shares worked out, and spilled, in every cycle.
      const home = inline ? caller : newFunction();
      home.compute(group);
      if (!inline) caller.callIf(guard, home);
    }
  }
  return { all, called };
}

export class SettleFunction implements Caller {
  statements = 0;
  /** Text, guarded calls in a row, or a scalar that is stored at this point if another function turns out to need it. */
  private readonly parts: (string | Branch[] | Cell)[] = [];
  private readonly tinyFlags = new Map<Cell, string>();
  private readonly kernelLocals = new Set<string>();
  private inlinedLines = 0;

  constructor(
    readonly name: string,
    private readonly kernels: Kernels,
    readonly at: Addressing,
  ) {}

  compute(cells: readonly Cell[]): void {
    for (const cell of cells) {
      if (isVector(cell)) {
        const statements = this.kernels.call(cell, this);
        this.parts.push(statements);
      } else {
        this.parts.push(`(local.set $c${cell.id} ${scalarCode(cell, this.at)})`, cell);
        this.at.locals.add(cell);
      }
    }
    this.statements += cells.length;
  }

  callIf(guard: Condition, callee: SettleFunction): void {
    const bit = guard.at(0)?.[0].cell;
    const branch = { test: this.test(guard), source: bit && sourceOf(bit), statements: `(call ${callee.name})` };
    const last = this.parts.at(-1);
    if (Array.isArray(last)) last.push(branch);
    else this.parts.push([branch]);
    this.statements++;
  }

  /** Ask only once all other code has been written. */
  text(): string {
    const { at } = this;
    const statements = this.parts.flatMap((part) => {
      if (typeof part === "string") return part;
      if (Array.isArray(part)) return branchStatements(part);
      const kept = at.spilled.has(part) || at.layout.rings.has(part);
      return kept ? at.keep(part) : [];
    });
    return [
      `(func ${this.name}`,
      ...[...at.locals].map((cell) => `(local $c${cell.id} ${scalarUnit(cell.type.width).name})`),
      ...[...this.tinyFlags.values()].map((flag) => `(local ${flag} i32)`),
      ...this.kernelLocals,
      Addressing.declareNow,
      Addressing.setNow,
      ...statements,
      ")",
    ].join("\n");
  }

  inlines(lines: number, locals: readonly string[]): boolean {
    if (this.inlinedLines + lines > INLINED_LINES_PER_FUNCTION) return false;
    this.inlinedLines += lines;
    for (const local of locals) this.kernelLocals.add(local);
    return true;
  }

  hasTiny(leaf: Cell): string {
    if (!this.tinyFlags.has(leaf)) {
      this.tinyFlags.set(leaf, `$tiny${this.tinyFlags.size}`);
      this.parts.push(`(local.set ${this.tinyFlags.get(leaf)} ${tinyTest(leaf, this.at)})`);
    }
    return `(local.get ${this.tinyFlags.get(leaf)})`;
  }

  private test(guard: Condition): string {
    const terms = guard.map((term) =>
      term
        .map(({ cell, high }) => (high ? this.at.scalar(cell) : i32.apply("eqz", this.at.scalar(cell))))
        .reduce((a, b) => i32.apply("and", a, b)),
    );
    return anyOf(terms);
  }
}
