/** Puts the whole WebAssembly module together. */
import { FLOAT_FUNCTIONS } from "../wasm/floats.js";
import { CONVERSION_FUNCTIONS } from "../wasm/conversion-functions.js";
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
import { onClock, type Program } from "./program.js";
import type { Block } from "./schedule.js";
import { inGroups, settleFunctions, STATEMENTS_PER_FUNCTION } from "./settle-code.js";
import { endCycle, SLEEP_GLOBALS, WAKE_NOW, whileAwake } from "./sleep.js";
import { ClockCode } from "./clock-code.js";
import { type Clearing, clearings } from "./clear-code.js";
import { LONG_FUNCTIONS } from "../wasm/long-arithmetic.js";

/** What the module exports. */
export interface CircuitExports {
  readonly memory: WebAssembly.Memory;
  /** These three are as in clock-code.ts. */
  readonly [cycle: `cycle${number}`]: WebAssembly.Global;
  readonly [edges: `edges${number}`]: WebAssembly.Global;
  readonly rising: WebAssembly.Global;
  /** The failed assertion's index in `Program.checks` plus 1, or 0. The caller clears it. */
  readonly failed: WebAssembly.Global;
  /** Takes note of what memories start with. */
  start(): void;
  settle(): void;
  /** A clock edge without checks. */
  edge(): void;
  /** Returns the edges of the clocks in the mask `counted`; if they are fewer than `limit`, the values are settled. */
  run(limit: number, alreadySettled: number, counted: number): number;
}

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
  const settle = `${clears.map(({ calls }) => calls).join(" ")} ${whileAwake(quasiStaticSettle.calls)} ${busySettle.calls}`;
  const edge = `${whileAwake(quasiStaticWrites.calls)} ${updates.calls} ${whileAwake(quasiStaticUpdates.calls)}
      ${endCycle(program.timeline.clocks.length)} ${clocks.advance}`;

  return `(module
(memory (export "memory") ${layout.pages} ${layout.pages})
${clocks.globals}
(global $failed (export "failed") (mut i32) (i32.const 0))
${SLEEP_GLOBALS}
${FLOAT_FUNCTIONS}
${CONVERSION_FUNCTIONS}
${PACKING_FUNCTIONS}
${LONG_FUNCTIONS}
${COPY_LANES}
${kernels.functions.join("\n")}
${phases.map(({ functions }) => functions).join("\n")}
(func $start (export "start") ${initialUpkeep(program, layout).join("\n")})
(func $settle (export "settle") ${WAKE_NOW} ${settle})
(func $edge (export "edge") (local $soonest i64) ${WAKE_NOW} ${edge})
(func $run (export "run") (param $limit i32) (param $settled i32) (param $counted i32) (result i32)
  (local $done i32) (local $entry i32) (local $soonest i64)
  ${WAKE_NOW}
  (block $stop
    (loop $cycles
      (br_if $stop (i32.eq (local.get $done) (local.get $limit)))
      (if (i32.eqz (local.get $settled)) (then ${settle}))
      (local.set $settled (i32.const 0))
      (local.set $entry ${i32.constant(layout.stopList)})
      (loop $stopList
        (if (i32.load (local.get $entry)) (then
          (br_if $stop (i32.load (i32.load (local.get $entry))))
          (local.set $entry (i32.add (local.get $entry) (i32.const 4)))
          (br $stopList))))
      ${assertions.calls}
      (br_if $stop (global.get $failed))
      ${covers.calls}
      (local.set $done (i32.add (local.get $done) ${clocks.anyRises("(local.get $counted)")}))
      ${edge}
      (br $cycles)))
  (local.get $done)))`;
}
