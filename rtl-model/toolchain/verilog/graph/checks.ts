/** Yosys's assertions and cover points, in the older form and as `$check`. */
import { InputError } from "../../../support/errors.js";
import { SCOPE_MARKER } from "../source/reword.js";
import { type Attributes, type JsonModule, type JsonNetlist, lineOfCheck } from "../yosys/json.js";
import { Cell, numbered } from "./cell.js";
import type { Driver } from "./conflicts.js";
import { flipFlopOf, isFlipFlop } from "./flip-flops.js";
import type { Gates } from "./gates.js";
import { type Bit, type Bits, type Check, FIRST_NET, type Graph } from "./graph.js";

/** The module that is being lowered. */
export interface Surroundings {
  readonly g: Gates;
  readonly graph: Graph;
  readonly module: JsonModule;
  readonly hierarchy: { readonly netlist: JsonNetlist };
  readonly drivers: ReadonlyMap<Bit, Driver>;
  sourceOf(attributes: Attributes): string;
  clockOf(cell: Cell, bit: Bit, rises: number): string | undefined;
}

/** High until the first clock edge, and again after reset, in which nothing is checked. */
export function addFirstCycle(g: Gates, out: Bits): Bits {
  return g.add("register", [[0], [1], [0], [1], [0]], out, { reset: true }).out;
}

function registerBehind(bit: Bit, { drivers }: Surroundings): Cell | undefined {
  const driver = drivers.get(bit);
  return driver instanceof Cell && isFlipFlop(driver.type) ? driver : undefined;
}

/**
 * An older read_verilog makes a condition x wherever its assertion is not reached. Left free, that would hide that `$error` is
 * a constant 0. Those multiplexers are the ones that the enable has too.
 */
export function markUnreachedConditions({ module: { netnames }, drivers }: Surroundings): void {
  const mark = (condition: Bit, enable: Bit): void => {
    const [own, twin] = [drivers.get(condition), drivers.get(enable)];
    if (!(own instanceof Cell && twin instanceof Cell && own.name.startsWith("$procmux"))) return;
    own.takesX = true;
    for (const port of ["A", "B"]) own.ports[port].forEach((bit, k) => mark(bit, twin.ports[port]?.[k]));
  };
  const assigned = new Map<string, Bit>();
  for (const name in netnames) {
    const key = /^\$0\$formal\$.*_(CHECK|EN)(?=\[)/.exec(name)?.[0];
    if (key) assigned.set(key, numbered(netnames[name].bits)[0]);
  }
  for (const [key, bit] of assigned) if (key.endsWith("CHECK")) mark(bit, assigned.get(key.replace(/CHECK$/, "EN"))!);
}

/** Undefined for a check whose clock never ticks. */
function operandsOf(cell: Cell, around: Surroundings): Pick<Check, "condition" | "when" | "clock"> | undefined {
  const { g, module } = around;
  const plain = { condition: cell.input("A"), when: cell.input("EN") };
  const triggers = cell.number("TRG_ENABLE") ? cell.input("TRG") : [];
  if (triggers.length > 0) {
    // The others are asynchronous resets.
    const edge = Math.max(
      0,
      triggers.findIndex((bit) => g.wholeOf([bit], "clock")),
    );
    const clock = around.clockOf(cell, triggers[edge], cell.constant("TRG_POLARITY")[edge]);
    return clock === undefined ? undefined : { ...plain, clock };
  }
  // An older read_verilog registers the operands of an assertion in a clocked block, which would make it a cycle late.
  const [enable] = cell.ports.EN;
  const sampler = registerBehind(enable, around);
  const isOwn = (name: string): boolean =>
    name.startsWith("$formal$") && module.netnames[name].bits[0] === enable - FIRST_NET;
  if (!sampler || !Object.keys(module.netnames).some(isOwn)) return plain;
  const sampled = (port: string): Bits => {
    const register = registerBehind(cell.ports[port][0], around);
    if (!register) return cell.input(port);
    const { d, asynchronous } = flipFlopOf(g, register);
    return asynchronous ? g.mux(asynchronous.when, asynchronous.value, d) : d;
  };
  const clock = around.clockOf(sampler, sampler.input("CLK")[0], sampler.number("CLK_POLARITY"));
  return clock === undefined ? undefined : { condition: sampled("A"), when: sampled("EN"), clock };
}

/** An assertion that opens a named block has that block's name already. */
function inScope(label: string, { json }: Cell): string {
  const scope = json.attributes?.[SCOPE_MARKER];
  if (typeof scope !== "string" || scope === "") return label;
  return scope.endsWith(`.${label}`) ? scope : `${scope}.${label}`;
}

/** None for one that is never reached. */
export function checksOf(cell: Cell, around: Surroundings): Check[] {
  const { g, graph, drivers } = around;
  const { netlist } = around.hierarchy;
  const flavor = cell.type === "$check" ? String(cell.parameters.FLAVOR).trim() : cell.type.slice(1);
  if (!/^(assert|assume|cover)$/.test(flavor)) {
    throw cell.refusal(`a property of the kind ${flavor} cannot be simulated`);
  }
  const operands = operandsOf(cell, around);
  if (!operands || operands.when[0] === 0) return [];

  const { condition, when, clock } = operands;
  const line = lineOfCheck(netlist, cell.json.attributes);
  const note = netlist.sbm?.checks[line ?? 0];
  const source = line === undefined ? cell.source : around.sourceOf({ src: `:${line}` });
  // In a netlist that Yosys has flattened, a child's assumption is for the parent to keep.
  const isFromChild = cell.name.startsWith("$flatten") || / ./.test(String(cell.json.attributes?.hdlname ?? ""));
  const kind = flavor === "assume" && isFromChild ? "assert" : (flavor as Check["kind"]);
  if (note?.block) return [{ kind, name: "", source, clock, condition: [1], when, block: note.block }];
  const starter = drivers.get(when[0]);
  const isReached = when[0] === 1 ? clock === undefined : starter instanceof Cell && starter.type === "$initstate";
  if (kind !== "cover" && condition[0] === 0 && isReached) {
    throw new InputError(
      `${source}: with these parameters, ${graph.name} stops at once: ${note?.message ?? "an assertion fails"}`,
    );
  }
  const isInitial = cell.number("TRG_ENABLE") && cell.ports.TRG.length === 0;
  const label = note?.name ?? (cell.name[0] === "$" ? `${kind}_${/\d*$/.exec(source)![0]}` : cell.name);
  const name = inScope(label, cell);
  return [{ kind, name, source, clock, condition, when: isInitial ? g.and(when, addFirstCycle(g, g.fresh(1))) : when }];
}
