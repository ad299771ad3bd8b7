/** What every compiled circuit has round its own code: the memory, the clocks and the exported functions. */
import type { Timeline } from "../netlist/clocks.js";
import { CONVERSION_FUNCTIONS } from "../wasm/conversion-functions.js";
import { FLOAT_FUNCTIONS } from "../wasm/floats.js";
import { i32 } from "../wasm/units.js";
import { ClockCode } from "./clock-code.js";
import type { Depth } from "./image.js";
import type { Layout } from "./layout.js";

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
  settle(depth: Depth): void;
  /** A clock edge without checks, for a circuit that is settled. */
  edge(): void;
  /**
   * Returns the edges of the clocks in the mask `counted`; if they are fewer than `limit`, the circuit is settled to `depth`,
   * which must take in the bits of the stop list.
   */
  run(limit: number, alreadySettled: number, counted: number, depth: Depth): number;
}

/** Statements, but for `functions`. */
export interface Phases {
  readonly functions: readonly string[];
  readonly start?: string;
  /** On each call from outside. */
  readonly entry?: string;
  /** May read the local `$depth`. */
  readonly settle: string;
  readonly assertions: string;
  readonly covers: string;
  readonly edge: string;
}

export function moduleShell(timeline: Timeline, layout: Layout, phases: Phases): string {
  const { functions, start = "", entry = "", settle, assertions, covers } = phases;
  const clocks = new ClockCode(timeline);
  const edge = `${phases.edge} ${clocks.advance}`;
  return `(module
(memory (export "memory") ${layout.pages} ${layout.pages})
${clocks.globals}
(global $failed (export "failed") (mut i32) (i32.const 0))
${FLOAT_FUNCTIONS}
${CONVERSION_FUNCTIONS}
${functions.join("\n")}
(func $start (export "start") ${start})
(func $settle (export "settle") (param $depth i32) ${entry} ${settle})
(func $edge (export "edge") (local $soonest i64) ${entry} ${edge})
(func $run (export "run") (param $limit i32) (param $settled i32) (param $counted i32) (param $depth i32) (result i32)
  (local $done i32) (local $entry i32) (local $soonest i64)
  ${entry}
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
      ${assertions}
      (br_if $stop (global.get $failed))
      ${covers}
      (local.set $done (i32.add (local.get $done) ${clocks.anyRises("(local.get $counted)")}))
      ${edge}
      (br $cycles)))
  (local.get $done)))`;
}
