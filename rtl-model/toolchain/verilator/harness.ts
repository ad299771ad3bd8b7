/** The top module that Verilator builds: the design, with a port for each signal, and a way to its memories and registers. */
import { wordsFor } from "../../support/numbers/values.js";
import type { Memory, Netlist, Node } from "../netlist/netlist.js";
import type { EmittedDesign } from "../systemverilog/emit.js";
import type { Cells } from "../systemverilog/modules/memory-module.js";
import { resetsAtPowerUp } from "../systemverilog/power-up.js";
import { commaSeparated, indent, instance, widthOf } from "../systemverilog/text/syntax.js";

export const HARNESS = "sbm_harness";
export const INSTANCE = "sbm_top";

/** What the simulator's user can reach, each thing by its hierarchical name in the emitted design. */
export interface Access {
  readonly signals: ReadonlyMap<Node, string>;
  /** Registers that can be overwritten. */
  readonly registers: ReadonlyMap<Node, string>;
  readonly memories: ReadonlyMap<Memory, Cells>;
}

/** A signal's place among the words that go to or come from the program. */
export interface Field {
  readonly index: number;
  readonly first: number;
  readonly words: number;
}

function fieldsOf(nodes: readonly Node[]): Map<Node, Field> {
  let end = 0;
  return new Map(
    nodes.map((node, index) => {
      const words = wordsFor(widthOf(node.type));
      return [node, { index, first: (end += words) - words, words }];
    }),
  );
}

export class Harness {
  readonly inputs: ReadonlyMap<Node, Field>;
  readonly observed: ReadonlyMap<Node, Field>;
  /** The number by which a register is written, or a memory's first bank is read. */
  readonly places = new Map<Node | Memory, number>();
  /** Of the widest register or bank. */
  readonly serviceWords: number;

  constructor(
    readonly netlist: Netlist,
    readonly design: EmittedDesign,
    readonly access: Access,
  ) {
    this.inputs = fieldsOf(netlist.top.inputs);
    this.observed = fieldsOf([...access.signals.keys()].filter((node) => !this.inputs.has(node)));
    const widths = [1];
    for (const register of access.registers.keys()) this.places.set(register, widths.push(widthOf(register.type)));
    for (const [memory, { banks, lanes }] of access.memories) {
      this.places.set(memory, widths.length + 1);
      widths.push(...banks.map(() => lanes * memory.element.width));
    }
    this.serviceWords = wordsFor(Math.max(...widths));
  }

  /** Every port is a whole number of words. */
  get verilog(): string {
    const { netlist, design, access, places } = this;
    const vector = (words: number): string => `logic [${32 * words - 1}:0]`;
    const low = (name: string, { type }: Node): string => `${name}[${widthOf(type) - 1}:0]`;
    const ports = [
      ...netlist.clocks.map((_, k) => `input logic clock${k}`),
      "input logic rst",
      "input logic wake",
      "input logic service",
      "input logic [31:0] place",
      "input logic [31:0] row",
      `input ${vector(this.serviceWords)} given`,
      `output ${vector(this.serviceWords)} found`,
      ...[...this.inputs.values()].map(({ index, words }) => `input ${vector(words)} in${index}`),
      ...[...this.observed.values()].map(({ index, words }) => `output ${vector(words)} out${index}`),
    ];
    const connections = [
      ...design.clocks.flatMap(({ clk, rst }, k) => [[clk, `clock${k}`] as const, [rst, "rst"] as const]),
      ...[...this.inputs].map(([node, { index }]) => [design.nameOf(node), low(`in${index}`, node)] as const),
      ...netlist.top.outputs.map((node) => [design.nameOf(node), ""] as const),
    ];
    const services = [
      ...[...access.registers].map(
        ([node, name]) => `${places.get(node)!}: ${INSTANCE}.${name} <= ${low("given", node)};`,
      ),
      ...[...access.memories].flatMap(([memory, { banks }]) =>
        banks.map(
          (bank, k) => `${places.get(memory)! + k}: found <= ${32 * this.serviceWords}'(${INSTANCE}.${bank}[row]);`,
        ),
      ),
    ];
    const body = [
      ...instance(design.top, INSTANCE, connections),
      ...[...this.observed].map(
        ([node, { index, words }]) =>
          `assign out${index} = ${32 * words}'($unsigned(${INSTANCE}.${access.signals.get(node)!}));`,
      ),
      ...resetsAtPowerUp(design, INSTANCE),
      "always @(posedge service)",
      ...indent(["case (place)", ...indent([...services, "default: ;"]), "endcase"]),
    ];
    return [`module ${HARNESS} (`, ...indent(commaSeparated(ports)), ");", ...indent(body), "endmodule", ""].join("\n");
  }

  /** Tells the program's C++ of those ports. */
  get header(): string {
    const list = (stem: string, count: number): string =>
      Array.from({ length: count }, (_, k) => ` X(${stem}${k})`).join("");
    return [
      `#define CLOCKS(X)${list("clock", this.netlist.clocks.length)}`,
      `#define INPUTS(X)${list("in", this.inputs.size)}`,
      `#define OBSERVED(X)${list("out", this.observed.size)}`,
      "",
    ].join("\n");
  }
}
