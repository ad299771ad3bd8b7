/** Instances of the stubs in source/library.ts, as the delays and float operators that were emitted. */
import { DELAY_MODULE } from "../../systemverilog/library/delay-module.js";
import { FLOAT_UNITS } from "../../systemverilog/library/float-units.js";
import { PARAMETER_NET } from "../source/library.js";
import type { JsonModule } from "../yosys/json.js";
import { type Cell, numbered } from "./cell.js";
import { addRegisters } from "./flip-flops.js";
import type { Gates } from "./gates.js";
import { type Bits, filled, resized, valueOf } from "./graph.js";

const MAX_CYCLES = 65_535;

export function isStub({ netnames }: JsonModule): boolean {
  return `${PARAMETER_NET}LANES` in netnames || `${PARAMETER_NET}CYCLES` in netnames;
}

export function lowerStub(
  g: Gates,
  cell: Cell,
  name: string,
  stub: JsonModule,
  clockOf: () => string | undefined,
): void {
  const parameter = (key: string): Bits => {
    const { bits } = stub.netnames[PARAMETER_NET + key];
    const buffer = Object.values(stub.cells).find(({ connections }) => connections.Y?.[0] === bits[0]);
    return numbered(buffer?.connections.A ?? bits);
  };
  const input = (port: string): Bits => resized(cell.ports[port] ? cell.input(port) : [], stub.ports[port].bits.length);
  const unit = FLOAT_UNITS.find((candidate) => candidate.name === name);
  const output = name === DELAY_MODULE ? "q_o" : "y_o";
  const width = stub.ports[output].bits.length;
  const cycles = Number(valueOf(parameter(unit ? "LATENCY" : "CYCLES")));
  if (cycles > MAX_CYCLES) throw cell.refusal(`${cell.name} delays by ${cycles} clocks, and the most is ${MAX_CYCLES}`);

  let value = unit ? g.fresh(width) : input("d_i");
  if (unit) {
    const operands = unit.operands.map((operand) => input(`${operand}_i`));
    g.add("float", operands, value, { unit, lanes: Number(valueOf(parameter("LANES"))) });
  }
  const [init, reset] = unit ? [filled(width, 0), [0]] : [parameter("INIT"), input("rst")];
  const clock = cycles > 0 ? clockOf() : undefined;
  if (clock !== undefined && (reset[0] === 0 || g.wholeOf(reset, "reset"))) {
    value = g.add("delay", [value, init], g.fresh(width), { cycles, clock, reset: reset[0] !== 0 }).out;
  } else {
    for (let stage = 0; stage < cycles; stage++) {
      const q = g.fresh(width);
      addRegisters(g, { q, d: g.mux(reset, init, value) }, init, clock);
      value = q;
    }
  }
  const out = cell.ports[output] ?? [];
  g.define(out, resized(value, out.length));
}
