/**
 * A memory as a module that infers RAM. Ports of different widths meet in banks: a bank is as wide as the widths'
 * greatest common divisor, and a row across all banks as their least common multiple.
 */
import type { Memory } from "../../netlist/netlist.js";
import { describeType, vector } from "../../../support/numbers/types.js";
import { type ClockDomain, type Clocked, clockOf } from "../../netlist/clocks.js";
import { append } from "../../netlist/graph.js";
import { type ClockNames, ClockPorts } from "../text/clock-ports.js";
import { generatedName, generateLoop, loop } from "../text/loops.js";
import { ModuleText } from "../text/module-text.js";
import type { Net } from "../text/net.js";
import { indent, literal, logic, onEdge, replicate, sized } from "../text/syntax.js";
import { bitIndex } from "./expressions.js";
import { isZero } from "./plan.js";
import type { Library } from "../library/library.js";

export interface ReadPort extends Clocked {
  readonly lanes: number;
  readonly addressWidth: number;
  /** Clocks from address to data. The first is the RAM's own read register. */
  readonly latency: number;
  /** Whether that register takes what is being written, in place of the old word. */
  readonly writeThrough: boolean;
}

export function portName(
  kind: "read" | "write",
  port: number,
  role: "enable_i" | "address_i" | `data_${"i" | "o"}`,
): string {
  return `${kind}${port}_${role}`;
}

/** The arrays that hold a memory. Row r of each bank in turn holds the next `lanes` elements. */
export interface Cells {
  readonly banks: readonly string[];
  readonly lanes: number;
}

/** An address, decoded. */
interface Place {
  readonly row: Net;
  /** Which of the row's words; absent if a word fills the row. */
  readonly part?: Net;
  /** Absent if every address is. */
  readonly inRange?: Net;
}

/** What a write port does to one bank, or to one lane of it. */
interface BankWrite {
  readonly condition: string;
  /** Absent for the whole bank. */
  readonly lane?: number;
  readonly row: string;
  readonly data: string;
}

function gcd(a: number, b: number): number {
  return b === 0 ? a : gcd(b, a % b);
}

function indexWidth(count: number): number {
  return Math.max(1, Math.ceil(Math.log2(count)));
}

export class MemoryModule {
  readonly text: ModuleText;
  private readonly bankLanes: number;
  private readonly rowLanes: number;
  private readonly bankWidth: number;
  private readonly banks: number;
  private readonly rows: number;

  constructor(
    private readonly memory: Memory,
    reads: readonly ReadPort[],
    private readonly library: Library,
    clockNames: ClockNames,
  ) {
    const widths = [...memory.writes.map(({ data }) => data.type.lanes), ...reads.map(({ lanes }) => lanes)];
    // Block RAM has no enable for less than a byte, and Yosys is slow to merge hundreds of part-selects.
    const isSplit = memory.element.width < 8 && memory.writes.some(({ enable }) => enable.type.lanes > 1);
    this.bankLanes = isSplit ? 1 : widths.reduce(gcd);
    this.rowLanes = widths.reduce((a, b) => (a / gcd(a, b)) * b);
    this.bankWidth = this.bankLanes * memory.element.width;
    this.banks = this.rowLanes / this.bankLanes;
    this.rows = memory.size / this.rowLanes;
    this.text = new ModuleText(
      `RAM of ${memory.size} x ${describeType(memory.element)}, in ${this.banks === 1 ? "one bank" : `${this.banks} banks`} of ` +
        `${this.rows} x ${this.bankWidth} bits. Beyond the end, reads give 0 and writes are dropped.`,
      new ClockPorts(
        clockNames,
        new Set([...memory.writes, ...reads.filter(({ latency }) => latency > 0)].map(clockOf)),
      ),
    );
    this.text.names.reserve("cells", "row", "bank");
    const writes = memory.writes.flatMap((_, port) => this.writePort(port));
    const clocked = new Map<ClockDomain, string[]>();
    for (const { condition, row, lane, data } of writes) {
      const { width } = memory.element;
      const target = `cells[${row}]${lane === undefined ? "" : `[${width * lane} +: ${width}]`}`;
      append(clocked, clockOf(memory.writes[0]), `if (${condition}) ${target} <= ${data};`);
    }
    const direct = reads.flatMap((read, port) => {
      const statements = this.readPort(read, port, writes);
      if (read.latency === 0) return statements;
      for (const statement of statements) append(clocked, clockOf(read), statement);
      return [];
    });
    const bank = [
      `${logic(this.bankWidth)} cells[${this.rows}];`,
      ...(isZero(memory.init) ? ["initial", ...indent(this.blank("cells"))] : []),
      ...[...clocked].flatMap(([clock, statements]) => [`${this.onEdgeOf(clock)} begin`, ...indent(statements), "end"]),
      ...direct,
    ];
    this.text.add(this.banks === 1 ? bank : generateLoop("bank", this.banks, bank));
    if (!isZero(memory.init)) this.text.add(this.givenContents());
  }

  get cells(): Cells {
    const nameOf = (bank: number): string => (this.banks === 1 ? "cells" : `${generatedName("bank", bank)}.cells`);
    return { banks: Array.from({ length: this.banks }, (_, bank) => nameOf(bank)), lanes: this.bankLanes };
  }

  private onEdgeOf(clock: ClockDomain | undefined): string {
    return onEdge(this.text.clocks.of(clock).clk.all());
  }

  private zeros(lanes: number): string {
    return replicate(lanes, sized(this.memory.element.width, 0));
  }

  private blank(cells: string): string[] {
    return loop("row", this.rows, [`${cells}[row] = ${this.zeros(this.bankLanes)};`]);
  }

  /** One block for all banks, so that clearing surely comes first. */
  private givenContents(): string[] {
    const { init, element } = this.memory;
    const { banks } = this.cells;
    const lines = banks.flatMap((bank) => this.blank(bank));
    for (let first = 0; first < init.length; first += this.bankLanes) {
      const word = Array.from({ length: this.bankLanes }, (_, lane) => init[first + lane] ?? 0n);
      const cell = `${banks[(first / this.bankLanes) % this.banks]}[${Math.floor(first / this.rowLanes)}]`;
      if (!isZero(word)) lines.push(`${cell} = ${literal(element, word)};`);
    }
    return ["initial begin", ...indent(lines), "end"];
  }

  private decode(stem: string, address: Net, lanes: number): Place {
    const { text } = this;
    const parts = this.rowLanes / lanes;
    const words = this.memory.size / lanes;
    const shift = Math.log2(parts);
    const field = (name: string, count: number, operator: "/" | "%"): Net => {
      const width = indexWidth(count);
      const value = Number.isInteger(shift)
        ? address.padded(operator === "/" ? shift : 0, width)
        : text.assigned(`${stem}_${name}_wide`, 32, `${address.padded(0, 32)} ${operator} 32'd${parts}`).bits(0, width);
      return text.assigned(`${stem}_${name}`, width, value);
    };
    const limit = (): string => `${address.all()} < ${sized(address.width, words)}`;
    return {
      row: field("row", this.rows, "/"),
      part: parts > 1 ? field("part", parts, "%") : undefined,
      inRange: words < 2 ** address.width ? text.assigned(`${stem}_in_range`, 1, limit()) : undefined,
    };
  }

  private writePort(port: number): BankWrite[] {
    const { text, bankWidth } = this;
    const { address, data, enable: enables } = this.memory.writes[port];
    const { lanes, width } = data.type;
    const enable = text.input(portName("write", port, "enable_i"), enables.type.lanes);
    const addressNet = text.input(portName("write", port, "address_i"), address.type.width);
    const dataNet = text.input(portName("write", port, "data_i"), lanes * width, describeType(data.type));
    const { row, part, inRange } = this.decode(`write${port}`, addressNet, lanes);
    const span = lanes / this.bankLanes;
    const chosen = part && `${part.all()} == ${part.width}'(${span === 1 ? "bank" : `bank / ${span}`})`;
    const piece = span === 1 ? 0 : part ? `bank % ${span}` : "bank";
    const write = (enabled: string, low: number, count: number): BankWrite => ({
      condition: [enabled, inRange?.all(), chosen].filter(Boolean).join(" && "),
      row: row.all(),
      data: dataNet.bits(bitIndex(bankWidth, piece, low), count),
    });
    if (enable.width === 1) return [write(enable.all(), 0, bankWidth)];
    // Written out, since Verilator cannot store to an array in a loop that it leaves rolled.
    return Array.from({ length: this.bankLanes }, (_, lane) => ({
      ...write(enable.bits(bitIndex(this.bankLanes, piece, lane), 1), width * lane, width),
      ...(this.bankLanes > 1 && { lane }),
    }));
  }

  /** Writes the logic around the banks, and returns what each bank does. */
  private readPort(
    { lanes, addressWidth, latency, writeThrough, clock }: ReadPort,
    port: number,
    writes: BankWrite[],
  ): string[] {
    const { text, bankWidth } = this;
    const { element } = this.memory;
    const [stem, width] = [`read${port}`, lanes * element.width];
    const address = text.input(portName("read", port, "address_i"), addressWidth);
    const note = `${describeType(vector(lanes, element))}, latency ${latency}${writeThrough ? ", new data in a collision" : ""}`;
    const data = text.output(portName("read", port, "data_o"), width, note);
    const place = this.decode(stem, address, lanes);
    const inStep = (net: Net | undefined): Net | undefined => {
      if (!net || latency === 0) return net;
      text.add([`${this.onEdgeOf(clock)} ${net.name}_q <= ${net.all()};`]);
      return text.declare(`${net.name}_q`, net.width, { init: sized(net.width, 0) });
    };
    const [part, inRange] = [inStep(place.part), inStep(place.inRange)];
    const whole = text.declare(`${stem}_banks${latency > 0 ? "_q" : ""}`, this.banks * bankWidth, {
      init: latency > 0 ? this.zeros(this.rowLanes) : undefined,
    });
    const word = part ? whole.bits(bitIndex(width, part.all()), width) : whole.all();
    const value = inRange ? `${inRange.all()} ? ${word} : ${this.zeros(lanes)}` : word;
    if (latency <= 1) text.add([`assign ${data.name} = ${value};`]);
    else this.library.delay(text, { from: value, to: data, cycles: latency - 1, clock });

    const target = this.banks === 1 ? whole.name : `${whole.name}[${bitIndex(bankWidth, "bank")} +: ${bankWidth}]`;
    const row = place.row.all();
    if (latency === 0) return [`assign ${target} = cells[${row}];`];
    const laneOf = (lane: number): string =>
      `${whole.name}[${bitIndex(bankWidth, this.banks === 1 ? 0 : "bank", element.width * lane)} +: ${element.width}]`;
    const bypasses = writes.map(
      ({ condition, row: written, lane, data: fresh }) =>
        `if (${condition} && ${written} == ${row}) ${lane === undefined ? target : laneOf(lane)} <= ${fresh};`,
    );
    return [`${target} <= cells[${row}];`, ...(writeThrough ? bypasses : [])];
  }
}
