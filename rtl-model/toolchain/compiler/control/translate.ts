/**
 * The way to compile a circuit that is mostly single lanes, such as a processor or anything imported from Verilog. One
 * function takes the state to the next cycle's and works out nothing else; what is only probed is worked out on demand.
 */
import { sum } from "../../../support/basics/numbers.js";
import { bit } from "../../../support/numbers/types.js";
import { append } from "../../netlist/graph.js";
import type { Netlist } from "../../netlist/netlist.js";
import { i32 } from "../../wasm/units.js";
import { type Addressing, storeLane } from "../addressing.js";
import { type Cell, isVector } from "../cells.js";
import { ClockCode } from "../clock-code.js";
import { countCover, noteFailure } from "../edge-code.js";
import { Depth } from "../image.js";
import { laneBytes, Layout } from "../layout.js";
import { moduleShell } from "../module-shell.js";
import { liveCells, type Program } from "../program.js";
import { functionText } from "./function-code.js";
import type { Effect } from "./placement.js";
import { canScalarize, scalarize } from "./scalarize.js";
import { Simplifier } from "./simplify.js";

/** Whether taking it apart into single lanes and stages at most doubles it. */
export function isControlLogic(program: Program): boolean {
  if (program.registers.some(({ cell }) => cell.seldomChanges)) return false;
  const work = liveCells(program).flatMap((cell) => {
    if (cell.kind === "delay") return cell.type.lanes * cell.history.length;
    return ["operation", "register", "read"].includes(cell.kind) ? cell.type.lanes : [];
  });
  return sum(work) <= 2 * work.length && canScalarize(program);
}

export interface ControlTranslation {
  /** Its registers are single lanes, and its observed cells the places where probes find their values. */
  readonly program: Program;
  readonly layout: Layout;
  readonly text: string;
  /** By node id. */
  readonly depths: Readonly<Record<number, Depth>>;
}

export function translateControl(program: Program, { top }: Netlist): ControlTranslation {
  const { graph, timeline } = program;
  const { lanesOf, registers } = scalarize(program);
  const layout = new Layout(liveCells(program), program, new Map());
  const [simplifier, clocks] = [new Simplifier(graph), new ClockCode(timeline)];
  const always = simplifier.level(true);
  const one = (cell: Cell): Cell => lanesOf(cell)[0];
  const both = (a: Cell, b: Cell): Cell => simplifier.operation(bit, "and", 0, [a, b]);
  const rises = timeline.clocks.map(() => (clocks.isSingle ? always : graph.input(bit)));

  const functions: string[] = [];
  const call = (name: string, effects: readonly Effect[]): string => {
    if (effects.length === 0) return "";
    functions.push(functionText(name, effects, graph, layout));
    return `(call ${name})`;
  };

  const clears = new Map<Cell, Effect[]>();
  for (const { cell, active, value } of program.clears) {
    const when = one(active);
    lanesOf(cell).forEach((register, k) => append(clears, when, { when, register, next: lanesOf(value)[k] }));
  }

  const ports = new Set<unknown>(top.outputs);
  const homes = new Map<Cell, { home: Cell; depth: Depth }>();
  const shown = new Map<Depth, Effect[]>();
  for (const [node, cell] of [...program.observed].sort(([a], [b]) => Number(ports.has(b)) - Number(ports.has(a)))) {
    if (homes.has(cell)) continue;
    const stored = cell.kind === "input" ? cell : !isVector(cell) && one(cell).kind === "register" && one(cell);
    const home = stored || graph.copy(cell);
    const depth = stored ? Depth.state : ports.has(node) ? Depth.ports : Depth.all;
    homes.set(cell, { home, depth });
    for (const [k, lane] of stored ? [] : lanesOf(cell).entries()) {
      const code = (at: Addressing): string =>
        storeLane(lane.type, at.pointer(home), at.scalar(lane), k * laneBytes(lane.type));
      append(shown, depth, { when: always, operands: [lane], code });
    }
  }

  const writes = program.writes.flatMap(({ memory, address, data, enable, mask, clock }) =>
    lanesOf(data).map((lane, k): Effect => ({
      when: both(rises[clock], mask ? lanesOf(mask)[k] : one(enable)),
      operands: [one(address), lane],
      writes: memory,
      code: (at) => {
        const { pointer, exists } = at.word(memory, data.type, one(address));
        const store = storeLane(lane.type, pointer, at.scalar(lane), k * laneBytes(lane.type));
        return exists ? `(if ${exists} (then ${store}))` : store;
      },
    })),
  );
  const updates = registers.map(({ cell, next, enable }) => ({
    when: both(rises[cell.clock], enable),
    register: cell,
    next,
  }));

  const checks = (kind: "assert" | "cover"): Effect[] =>
    program.checks.flatMap(({ check, condition, when, clock }, index) => {
      if (check.kind !== kind) return [];
      const event = kind === "cover" ? one(condition) : simplifier.operation(bit, "not", 0, [one(condition)]);
      const code = (): string => (kind === "cover" ? countCover(check, i32.constant(1), layout) : noteFailure(index));
      return { when: both(both(rises[clock], one(when)), event), operands: [], code };
    });

  const clearing = [...clears.values()].map((effects, k) => call(`$clear${k}`, effects)).join(" ");
  const showing = [Depth.ports, Depth.all].map(
    (depth) =>
      `(if (i32.ge_u (local.get $depth) ${i32.constant(depth)}) (then ${call(`$show${depth}`, shown.get(depth) ?? [])}))`,
  );
  const risen = (cell: Cell, k: number): string =>
    storeLane(bit, i32.constant(layout.cell(cell)), clocks.anyRises(i32.constant(1 << k)));
  const phases = {
    settle: [clearing, ...showing, ...(clocks.isSingle ? [] : rises.map(risen))].join("\n"),
    assertions: call("$assert", checks("assert")),
    covers: call("$cover", checks("cover")),
    edge: call("$cycle", [...updates, ...writes]),
  };
  // The size of the memory is known only once everything has a place.
  for (const cell of [...registers.map(({ cell }) => cell), ...[...homes.values()].map(({ home }) => home)]) {
    layout.cell(cell);
  }
  const observed = [...program.observed].map(([node, cell]) => ({ node, ...homes.get(cell)! }));
  return {
    program: { ...program, registers, observed: new Map(observed.map(({ node, home }) => [node, home])) },
    layout,
    text: moduleShell(timeline, layout, { ...phases, functions }),
    depths: Object.fromEntries(observed.map(({ node, depth }) => [node.id, depth])),
  };
}
