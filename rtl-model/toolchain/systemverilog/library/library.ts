/** The fixed modules that emitted code builds on. A design gets the files of those it uses. */
import type { SignalType } from "../../../support/numbers/types.js";
import type { Clocked } from "../../netlist/clocks.js";
import { MOST_ROUNDS } from "../text/loops.js";
import type { ModuleText } from "../text/module-text.js";
import type { Net } from "../text/net.js";
import { instance } from "../text/syntax.js";
import { DELAY_MODULE, DELAY_SOURCE } from "./delay-module.js";
import { DPI_FILE, dpiSource } from "./float-dpi.js";
import { FLOAT_FORMS, FLOAT_UNITS, type FloatForm, floatModule, type FloatUnit } from "./float-units.js";

export const LIBRARY_MODULES: readonly string[] = [DELAY_MODULE, ...FLOAT_UNITS.map(({ name }) => name)];

/** Whether this is one of the library's files, in either form of floats. */
export function isLibraryText(text: string): boolean {
  const units = FLOAT_FORMS.flatMap((form) => FLOAT_UNITS.map((unit) => floatModule(unit, form)));
  return [DELAY_SOURCE, dpiSource(), ...units].includes(text.replaceAll("\r\n", "\n"));
}

interface Delay extends Clocked {
  readonly from: string;
  readonly to: Net;
  readonly cycles: number;
  readonly init?: string;
  readonly reset?: boolean;
}

interface FloatOperation extends Clocked {
  readonly unit: FloatUnit;
  readonly from: readonly string[];
  /** Of the operands. */
  readonly type: SignalType;
  readonly to: Net;
  readonly latency: number;
}

export class Library {
  /** Text by file name. */
  readonly files = new Map<string, string>();

  constructor(private readonly floats: FloatForm) {}

  /** Adds the files of one of the library's modules. Any other name adds nothing. */
  use(module: string): void {
    const unit = FLOAT_UNITS.find(({ name }) => name === module);
    if (unit || module === DELAY_MODULE) this.files.set(`${DELAY_MODULE}.sv`, DELAY_SOURCE);
    if (unit) this.files.set(`${unit.name}.sv`, floatModule(unit, this.floats));
    if (unit && this.floats === "dpi") this.files.set(DPI_FILE, dpiSource());
  }

  delay(text: ModuleText, delay: Delay): void {
    const { to, init, reset } = delay;
    this.use(DELAY_MODULE);
    let { from, cycles } = delay;
    for (; cycles > MOST_ROUNDS; cycles -= MOST_ROUNDS) {
      const tap = text.declare(text.names.claim(`${to.name}_tap`), to.width);
      this.delay(text, { ...delay, from, to: tap, cycles: MOST_ROUNDS });
      from = tap.all();
    }
    const { clk, rst } = text.clocks.of(delay.clock);
    const ports = { clk: clk.all(), rst: reset ? rst.all() : "1'b0", d_i: from, q_o: to.name };
    const parameters = { WIDTH: to.width, CYCLES: cycles, ...(init && { INIT: init }) };
    text.add(instance(DELAY_MODULE, text.names.claim(`u_${to.name}`), Object.entries(ports), parameters));
  }

  float(text: ModuleText, { unit, from, type, to, latency, clock }: FloatOperation): void {
    this.use(unit.name);
    const operands = unit.operands.map((name, k) => [`${name}_i`, from[k]] as const);
    const parameters = { ...(type.kind !== "float" && { WIDTH: type.width }), LANES: type.lanes, LATENCY: latency };
    const ports = [["clk", text.clocks.of(clock).clk.all()] as const, ...operands, ["y_o", to.name] as const];
    text.add(instance(unit.name, text.names.claim(`u_${to.name}`), ports, parameters));
  }
}
