/** Reads the program off the netlists of TE and the ramps, or says why the fast engine cannot run the circuit. */
import { createHash } from "node:crypto";
import type { Design } from "../../../spec/design/design.js";
import { range } from "../../../support/basics/numbers.js";
import { bit, isWide } from "../../../support/numbers/types.js";
import { areEquivalent } from "../../../toolchain/dataflow/equivalence.js";
import { eraseDelays, isBalanced, type Obstacle } from "../../../toolchain/dataflow/erase.js";
import { type InputTerms, type PortTerms } from "../../../toolchain/dataflow/port-terms.js";
import { SymbolicRun } from "../../../toolchain/dataflow/symbolic-run.js";
import {
  describeTerms,
  inputsBehind,
  isConstant,
  type Term,
  Terms,
  termsBehind,
} from "../../../toolchain/dataflow/terms.js";
import { Flattener } from "../../../toolchain/hdl/flatten.js";
import type { InputType, ModuleDefinition } from "../../../toolchain/hdl/index.js";
import { ParameterCache } from "../../../toolchain/hdl/parameter-cache.js";
import { type Netlist, type Scope, scopesOf } from "../../../toolchain/netlist/netlist.js";
import { CardModules } from "../../modules/card-modules.js";
import { CoefficientProbe, TeProbe } from "./probes.js";
import { type Program, termsOf, type Update } from "./program.js";

/** V8 allows a function 50,000 locals, and the writer recurses. */
const MOST = { terms: 10_000, depth: 800 };
const GENERATED = ["te", "coefficients", "alpha_ramp", "chaos_ramp"];

/** Completes "the fast engine cannot run …". */
export interface Refusal {
  readonly refusal: string;
}

const programs = new WeakMap<CardModules, ParameterCache<Program | Refusal>>();

export function programOf(design: Design, modules: CardModules): Program | Refusal {
  modules.refuseBlackBoxes(design, "the fast engine");
  const other = modules.replaced(design).find((scope) => !scope.replaces!.sameLogic && !isGenerated(scope));
  if (other) return { refusal: `${whose(other)}, which differs from the stock module in more than its delays` };
  if (!programs.has(modules)) programs.set(modules, new ParameterCache());
  return programs.get(modules)!.get(design, (watched) => extract(watched, modules, design));
}

function isGenerated(scope: Scope | undefined): boolean {
  return (
    scope !== undefined && (GENERATED.includes(scope.replaces?.name ?? scope.moduleName) || isGenerated(scope.parent))
  );
}

function whose({ moduleName, replaces }: Scope): string {
  return `your ${replaces!.name} (${moduleName})`;
}

/** Names the replacement that holds a scope, or else all in the netlist. */
function refusalIn(netlist: Netlist, reason: string, within?: Scope): Refusal {
  let scope = within;
  while (scope && !scope.replaces) scope = scope.parent;
  const culprits = scope ? [scope] : scopesOf(netlist).filter(({ replaces }) => replaces && !replaces.sameLogic);
  return { refusal: `${[...new Set(culprits.map(whose))].join(" or ") || "your modules"}: ${reason}` };
}

function blocked(netlist: Netlist, { at, reason }: Obstacle): Refusal {
  return refusalIn(netlist, `it is not feed-forward, since ${reason} (${String(at.source)})`, at.scope);
}

function extract(watched: Design, modules: CardModules, design: Design): Program | Refusal {
  const flat = (probe: ModuleDefinition<Design>): Netlist =>
    modules.checked(design, () => new Flattener(modules.library).flatten(probe, watched));
  const terms = new Terms();
  const [ramps, te] = [flat(CoefficientProbe), flat(TeProbe)];
  const coefficients = coefficientsOf(terms, ramps);
  if ("refusal" in coefficients) return coefficients;
  const types = new Map(
    Object.entries<InputType | undefined>(TeProbe.inputs(watched)).filter(
      (entry): entry is [string, InputType] => !!entry[1],
    ),
  );
  const updates = updatesOf(terms, te, types, modules.isStock);
  if ("refusal" in updates) return updates;

  const [ofRamps, ofTe] = [[...coefficients.values()], updates.flatMap(termsOf)];
  for (const [netlist, all] of [
    [ramps, termsBehind(ofRamps)],
    [te, termsBehind(ofTe)],
  ] as const) {
    const wide = all.find(({ type }) => isWide(type));
    if (wide) return refusalIn(netlist, `it works on ${wide.type.width} bits at once, over the limit of 64`);
    if (all.length <= MOST.terms && all.every(({ depth }) => depth <= MOST.depth)) continue;
    return refusalIn(netlist, `it is over the limit of ${MOST.terms} operations, or ${MOST.depth} in a row`);
  }
  if (!modules.isStock && readsStaleDetuning(terms, ramps, te, types)) {
    return refusalIn(te, "a run's first step reads the detunings that the run before has left in Q_B");
  }

  const stock = modules.isStock ? undefined : (programOf(watched, CardModules.of()) as Program);
  const keys = (all: Program["coefficients"]): string => [...all.keys()].join();
  if (stock && keys(stock.coefficients) === keys(coefficients)) {
    // Other types and wiring would hide the idioms that make the stock kernel quick.
    const ofStock = [...stock.coefficients.values(), ...stock.updates.flatMap(termsOf)];
    if (areEquivalent([...ofRamps, ...ofTe], ofStock)) return stock;
  }
  const isAsIn = (own: Term[], other: (program: Program) => Term[]): boolean =>
    !stock || describeTerms(own) === describeTerms(other(stock));
  return {
    key: createHash("sha256")
      .update(`${[...coefficients.keys()].join()}\n${describeTerms([...ofRamps, ...ofTe])}`)
      .digest("hex"),
    coefficients,
    updates,
    isStock: {
      te: isAsIn(ofTe, (program) => program.updates.flatMap(termsOf)),
      coefficients: isAsIn(ofRamps, (program) => [...program.coefficients.values()]),
    },
    tables: termsBehind([...ofRamps, ...ofTe]).flatMap((term) => (term.kind === "lookup" ? [term.table] : [])),
  };
}

/** `step` is a term for `step_i`, if that is not to be an input. */
function coefficientsOf(terms: Terms, netlist: Netlist, step?: Term): Map<string, Term> | Refusal {
  const inputs: InputTerms = ({ name, type }) => (name === "step_i" && step) || terms.input(name, type);
  const names = netlist.top.outputs.map(({ name }) => name);
  const divider = netlist.top.children.find(
    ({ name, replaces }) => name === "chaos_ramp" && (replaces?.sameLogic ?? true),
  );
  const divided = divider ? ["rate_o", "first_step_o"] : [];
  const erased = eraseDelays(
    terms,
    netlist,
    inputs,
    names.filter((name) => !divided.includes(name)),
  );
  if ("reason" in erased) return blocked(netlist, erased);
  const outputs = [...erased, ...(divider ? afterDivision(terms, netlist, inputs, divided) : [])];
  const coefficients = new Map(outputs.map(([name, [term]]) => [name.replace(/_o$/, "_i"), term]));
  const pulse = inputsBehind([...coefficients.values()]).find(
    ({ name }) => name === "written_back_i" || name === "step_ends_i",
  );
  return pulse ? refusalIn(netlist, `its outputs follow ${pulse.name}, which changes within a step`) : coefficients;
}

/** The stock divider works during the step before, and keeps nothing from any earlier one. */
function afterDivision(terms: Terms, netlist: Netlist, inputs: InputTerms, outputs: readonly string[]): PortTerms {
  const run = new SymbolicRun(terms, netlist, outputs);
  const during =
    (isBefore: boolean, pulse: boolean): InputTerms =>
    (port, lane) => {
      if (port.name === "written_back_i" || port.name === "step_ends_i") return terms.constant(bit, BigInt(pulse));
      return isBefore && port.name === "step_i" ? terms.input("step_before", port.type) : inputs(port, lane);
    };
  for (const isBefore of [true, false]) {
    run.tick(during(true, true));
    run.settle(during(isBefore, false));
  }
  return run.outputs;
}

/** `given` has terms for some of the inputs. With `apart`, each lane has inputs of its own. */
function eraseTe(
  terms: Terms,
  netlist: Netlist,
  given: Record<string, Term | undefined>,
  apart: boolean,
  outputs?: string[],
): PortTerms | Obstacle {
  const inputs: InputTerms = ({ name, type }, lane) =>
    given[name] ?? (name === "valid_i" ? terms.constant(bit, 1n) : terms.input(name, type, apart ? lane : 0));
  return eraseDelays(terms, netlist, inputs, outputs ?? netlist.top.outputs.map(({ name }) => name));
}

function updatesOf(
  terms: Terms,
  netlist: Netlist,
  types: ReadonlyMap<string, InputType>,
  isStock: boolean,
): Update[] | Refusal {
  const alike = eraseTe(terms, netlist, {}, false);
  if ("reason" in alike) return blocked(netlist, alike);
  const updatesIn = (ports: PortTerms): Update[] =>
    range(ports.get("x_o")!.length).map((lane) => {
      const [x, p, drive, detuning, saturated] = ["x_o", "p_o", "drive_o", "detuning_o", "saturated_o"].map(
        (name) => ports.get(name)?.[lane],
      );
      return { x: x!, p: p!, drive: drive!, detuning, saturated };
    });
  const [first, ...others] = updatesIn(alike);
  if (isStock) return [first];

  if (!isBalanced(netlist, types)) return refusalIn(netlist, "it mixes the values of different clocks");
  const valids = ["valid_o", "checked_o"].filter((name) => alike.has(name));
  const idle = eraseTe(terms, netlist, { valid_i: terms.constant(bit, 0n) }, false, valids);
  const follows = (name: string): boolean =>
    isConstant(alike.get(name)![0], 1n) && !("reason" in idle) && isConstant(idle.get(name)![0], 0n);
  const wayward = valids.find((name) => !follows(name));
  if (wayward) return refusalIn(netlist, `${wayward} is not valid_i delayed`);

  const apart = updatesIn(eraseTe(terms, netlist, {}, true) as PortTerms);
  const isAlike = others.every((update) => termsOf(update).every((term, k) => term === termsOf(first)[k]));
  const keepsToItself = (update: Update, own: number): boolean =>
    inputsBehind(termsOf(update)).every(({ name, lane }) => lane === own || types.get(name)!.steady);
  return isAlike && apart.every(keepsToItself) ? [first] : apart;
}

function readsStaleDetuning(terms: Terms, ramps: Netlist, te: Netlist, types: ReadonlyMap<string, InputType>): boolean {
  if (types.get("detuning_i")!.steady) return false;
  const step = ramps.top.inputs.find(({ name }) => name === "step_i")!;
  const atStart = coefficientsOf(terms, ramps, terms.constant(step.type, 0n)) as Map<string, Term>;
  const ports = eraseTe(terms, te, { first_step_i: atStart.get("first_step_i") }, false) as PortTerms;
  return inputsBehind([...ports.values()].flat()).some(({ name }) => name === "detuning_i");
}
