/** Puts the WebAssembly module of a datapath together. */
import { inGroups } from "../../support/basics/lists.js";
import { isPackable, PACKING_FUNCTIONS } from "../wasm/packing.js";
import { i32 } from "../wasm/units.js";
import { Addressing } from "./addressing.js";
import type { Cell } from "./cells.js";
import {
  assertionStatements,
  COPY_LANES,
  coverStatements,
  EDGE_LOCALS,
  registerStatements,
  writeStatements,
} from "./edge-code.js";
import { runsOf } from "./image.js";
import { Kernels } from "./kernels.js";
import type { Layout } from "./layout.js";
import { upkeep } from "./memory-upkeep.js";
import { moduleShell } from "./module-shell.js";
import { onClock, type Program } from "./program.js";
import type { Block } from "./schedule.js";
import { settleFunctions, STATEMENTS_PER_FUNCTION } from "./settle-code.js";
import { endCycle, SLEEP_GLOBALS, WAKE_NOW, whileAwake } from "./sleep.js";
import { ClockCode } from "./clock-code.js";
import { type Clearing, clearings } from "./clear-code.js";
import { LONG_FUNCTIONS } from "../wasm/long-arithmetic.js";

interface Phase {
  readonly functions: string;
  readonly calls: string;
}

function edgePhase(name: string, statements: readonly string[]): Phase {
  const prologue = [EDGE_LOCALS, Addressing.declareNow, Addressing.setNow];
  const groups = inGroups(statements, STATEMENTS_PER_FUNCTION);
  return {
    functions: groups.map((group, k) => `(func $${name}${k}\n${[...prologue, ...group].join("\n")})`).join("\n"),
    calls: groups.map((_, k) => `(call $${name}${k})`).join(" "),
  };
}

function initialUpkeep({ memories }: Program, layout: Layout): string[] {
  return memories
    .filter(({ element }) => isPackable(element))
    .flatMap((memory) =>
      [...runsOf(layout.memory(memory), 4, 0, memory.init.length)].map(
        ({ address, count }) => upkeep(memory, i32.constant(address), 4 * count, layout).after,
      ),
    );
}

export function moduleText(
  program: Program,
  blocks: readonly Block[],
  fused: ReadonlySet<Cell>,
  layout: Layout,
): string {
  const at = new Addressing(layout, new Set());
  const kernels = new Kernels(fused);
  const settling = [true, false].map((quasiStatic) =>
    settleFunctions(
      quasiStatic ? "settleQuasiStatic" : "settle",
      blocks.filter((block) => block.quasiStatic === quasiStatic),
      kernels,
      at,
    ),
  );
  const clocks = new ClockCode(program.timeline);
  const byClock = (name: string, statementsOf: (part: Program) => string[]): Phase => {
    const parts = program.timeline.clocks.map((_, k) => edgePhase(`${name}${k}_`, statementsOf(onClock(program, k))));
    return {
      functions: parts.map(({ functions }) => functions).join("\n"),
      calls: clocks.onEdges((k) => parts[k].calls),
    };
  };
  const clearing = clearings(program, fused, kernels, at);
  const assertions = edgePhase("assert", assertionStatements(program, at));
  const covers = byClock("cover", (part) => coverStatements(part, at));
  const quasiStaticWrites = byClock("writeQuasiStatic", (part) => writeStatements(part, at, true));
  const updates = byClock("update", (part) => [
    ...writeStatements(part, at, false),
    ...registerStatements(part, at, false),
  ]);
  const quasiStaticUpdates = byClock("updateQuasiStatic", (part) => registerStatements(part, at, true));
  for (const cell of program.observed.values()) at.pointer(cell);
  const settlePhase = ({ all, called }: Pick<Clearing, "all" | "called">): Phase => ({
    functions: all.map((part) => part.text()).join("\n"),
    calls: called.map(({ name }) => `(call ${name})`).join(" "),
  });
  const [quasiStaticSettle, busySettle] = settling.map(settlePhase);
  const clears = clearing.map((one, k): Phase => {
    const [signal, stores] = [settlePhase(one), edgePhase(`clear${k}_`, one.statements)];
    const calls = `${signal.calls} ${stores.calls}`;
    return {
      functions: `${signal.functions}\n${stores.functions}`,
      calls: one.quasiStatic ? whileAwake(calls) : calls,
    };
  });
  const phases = [
    ...clears,
    quasiStaticSettle,
    busySettle,
    assertions,
    covers,
    quasiStaticWrites,
    updates,
    quasiStaticUpdates,
  ];
  const library = [SLEEP_GLOBALS, PACKING_FUNCTIONS, LONG_FUNCTIONS, COPY_LANES];
  return moduleShell(program.timeline, layout, {
    functions: [...library, ...kernels.functions, ...phases.map(({ functions }) => functions)],
    start: initialUpkeep(program, layout).join("\n"),
    entry: WAKE_NOW,
    settle: `${clears.map(({ calls }) => calls).join(" ")} ${whileAwake(quasiStaticSettle.calls)} ${busySettle.calls}`,
    assertions: assertions.calls,
    covers: covers.calls,
    edge: `${whileAwake(quasiStaticWrites.calls)} ${updates.calls} ${whileAwake(quasiStaticUpdates.calls)}
      ${clocks.onEdges((k) => (k === 0 ? layout.tape.rewind : ""))} ${endCycle(program.timeline.clocks.length)}`,
  });
}
