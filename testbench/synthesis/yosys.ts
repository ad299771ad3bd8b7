/** Maps emitted SystemVerilog to a flow's cells. */
import type { EmittedDesign } from "../../rtl-model/toolchain/systemverilog/emit.js";
import { isCSource } from "../../rtl-model/toolchain/external/scan.js";
import type { Yosys } from "../../rtl-model/toolchain/verilog/yosys/program.js";
import type { Flow } from "./flows.js";
import { resultOf, type RunOptions } from "./programs.js";

/** A net's number, or a constant such as "0". */
export type Bit = number | string;

export interface MappedCell {
  readonly type: string;
  readonly parameters: Record<string, string>;
  readonly port_directions: Record<string, string>;
  readonly connections: Record<string, Bit[]>;
}

/** The flat top module, as in Yosys's JSON. */
export interface Mapped {
  readonly ports: Record<string, { readonly direction: string; readonly bits: Bit[] }>;
  readonly cells: Record<string, MappedCell>;
  /** Only those with a name from the source. */
  readonly netnames: Record<string, { readonly bits: Bit[]; readonly isDriven: boolean }>;
}

interface Written extends Omit<Mapped, "netnames"> {
  readonly netnames: Record<string, { hide_name: number; bits: Bit[]; attributes: object }>;
}

/** Once flat, a net has a name in each module that it passes. This marks the one where logic drives it. */
const DRIVEN = "sbm_driven";
const OUTPUT = "mapped.json";

export function mapToCells(emitted: EmittedDesign, flow: Flow, yosys: Yosys, options: RunOptions): Promise<Mapped> {
  const { top, files, headers } = emitted;
  const script = [
    `read_verilog -sv -defer ${[...files.keys()].filter((name) => !isCSource(name)).join(" ")}`,
    `hierarchy -top ${top}`,
    "proc",
    "chformal -remove",
    "opt_clean",
    `setattr -set ${DRIVEN} 1 t:$* t:$paramod* %d %co1 w:* %i`,
    // The last step would rename the cells.
    `${flow.command} -top ${top} -run :check`,
    "blackbox =A:whitebox",
    `write_json ${OUTPUT}`,
  ];
  const keep = ({ modules }: { modules: Record<string, Written> }): Mapped => {
    const { ports, cells, netnames } = modules[top];
    const hardware = Object.entries(cells).filter(([, { type }]) => type !== "$scopeinfo" && type !== "$print");
    const named = Object.entries(netnames).filter(([, net]) => !net.hide_name);
    return {
      ports,
      cells: Object.fromEntries(
        hardware.map(([name, { type, parameters, port_directions, connections }]) => [
          name,
          { type, parameters, port_directions, connections },
        ]),
      ),
      netnames: Object.fromEntries(
        named.map(([name, { bits, attributes }]) => [name, { bits, isDriven: DRIVEN in attributes }]),
      ),
    };
  };
  const args = ["-q", "-p", script.join("; ")];
  return resultOf({ ...yosys, args, files: new Map([...files, ...headers]), output: OUTPUT, keep }, options);
}

export function bitsOn({ connections, port_directions }: MappedCell, side: "input" | "output"): number[] {
  return Object.entries(connections).flatMap(([port, bits]) =>
    port_directions[port] === side ? bits.filter((bit) => typeof bit === "number") : [],
  );
}
