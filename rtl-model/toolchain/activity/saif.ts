/** Writes toggle counts as backward SAIF 2.0, under the names of the emitted SystemVerilog. */
import { AtomicFile } from "../../support/files/atomic-file.js";
import { PICOSECONDS_PER_MICROSECOND } from "../netlist/clocks.js";
import type { Netlist } from "../netlist/netlist.js";
import { emitSystemVerilog } from "../systemverilog/emit.js";
import type { Net, ToggleCounter } from "./toggle-counter.js";

const FLUSH_CHARACTERS = 2 ** 16;

interface Level {
  readonly nets: Map<string, Net>;
  readonly instances: Map<string, Level>;
}

/** SAIF escapes each odd character, where Verilog escapes a whole name. */
function saifName(identifier: string): string {
  return identifier.replace(/^\\(.*) $/s, "$1").replace(/\W/g, "\\$&");
}

export function writeSaif(path: string, netlist: Netlist, counter: ToggleCounter, clockMHz: number): void {
  const emitted = emitSystemVerilog(netlist);
  const top: Level = { nets: new Map(), instances: new Map() };
  const ports = new Set<object>([...netlist.top.inputs, ...netlist.top.outputs]);
  for (const [node, net] of counter.signals) {
    // Of an imported top module, only the wrapper's ports have names that are known.
    if (netlist.top.external && !ports.has(node)) continue;
    const names = emitted.levelsOf(node).map(saifName);
    let level = top;
    for (const name of names.slice(0, -1)) {
      if (!level.instances.has(name)) level.instances.set(name, { nets: new Map(), instances: new Map() });
      level = level.instances.get(name)!;
    }
    level.nets.set(names[names.length - 1], net);
  }

  const picoseconds = (cycles: number): number => Math.round((cycles * PICOSECONDS_PER_MICROSECOND) / clockMHz);
  const duration = picoseconds(counter.time);
  const netLine = (name: string, highTime: number, toggles: number): string => {
    const high = Math.max(0, Math.min(duration, picoseconds(highTime)));
    return `(${name} (T0 ${duration - high}) (T1 ${high}) (TX 0) (TC ${Math.round(toggles)}))`;
  };
  const clockLines = netlist.clocks.map(({ ratio }, k) =>
    netLine(emitted.clocks[k].clk, counter.time / 2, 2 * ratio * counter.time),
  );
  function* linesOf(name: string, { nets, instances }: Level, first: readonly string[] = []): Generator<string> {
    yield `(INSTANCE ${name}`;
    if (first.length + nets.size > 0) {
      yield* ["(NET", ...first];
      for (const [signal, net] of nets) {
        for (let index = 0; index < net.bits; index++) {
          const { highTime, toggles } = net.bit(index, counter.time);
          yield netLine(net.bits === 1 ? signal : `${signal}\\[${index}\\]`, highTime, toggles);
        }
      }
      yield ")";
    }
    for (const [inner, level] of instances) yield* linesOf(inner, level);
    yield ")";
  }

  // Readers want the header's fields in this order.
  const header = [
    ...['SAIFVERSION "2.0"', 'DIRECTION "backward"', `DESIGN "${emitted.top}"`, 'PROGRAM_NAME "sbm-sim"'],
    ...["DIVIDER /", "TIMESCALE 1 ps", `DURATION ${duration}`],
  ];
  const file = new AtomicFile(path);
  let pending = `(SAIFILE\n${header.map((field) => `(${field})\n`).join("")}`;
  for (const line of linesOf(emitted.top, top, clockLines)) {
    pending += `${line}\n`;
    if (pending.length < FLUSH_CHARACTERS) continue;
    file.write(pending);
    pending = "";
  }
  file.write(`${pending})\n`);
  file.commit();
}
