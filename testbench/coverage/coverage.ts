import { countBits } from "../../rtl-model/support/basics/numbers.js";
import { checkOptionKeys } from "../../rtl-model/support/checks.js";
import type { Netlist, Node, Scope } from "../../rtl-model/toolchain/netlist/netlist.js";
import { describeType } from "../../rtl-model/support/numbers/types.js";
import { wordsPerLane } from "../../rtl-model/support/numbers/values.js";
import type { Simulator } from "../../rtl-model/toolchain/simulation/simulator.js";
import { instrument, recordPath } from "./instrument.js";

export interface CoverageOptions {
  /** Whose bits must toggle: every named signal's (the default), or only the named registers'. */
  readonly toggles?: "signals" | "registers";
}

export interface CoverageCount {
  readonly hit: number;
  readonly total: number;
  /** What was not reached, each as `module.name` and a detail. */
  readonly missed: readonly string[];
}

export interface CoverageReport {
  /** Cover points that held at some clock edge. */
  readonly points: CoverageCount;
  /** States that a state machine was in at some clock edge. */
  readonly states: CoverageCount;
  /** Bits that both rose and fell from one clock edge to another. */
  readonly toggles: CoverageCount;
}

interface Toggles {
  readonly node: Node;
  readonly rose: Uint32Array;
  readonly fell: Uint32Array;
}

function nameOf({ scope, name }: { readonly scope: Scope; readonly name?: string }): string {
  return `${scope.moduleName}.${name}`;
}

/** Bits of unlike types cannot be merged. */
function toggleKey(node: Node): string {
  return `${nameOf(node)} (${describeType(node.type)})`;
}

function countOf(reached: ReadonlyMap<string, boolean>): CoverageCount {
  const missed = [...reached].filter(([, isHit]) => !isHit).map(([name]) => name);
  return { hit: reached.size - missed.length, total: reached.size, missed };
}

/** Adds up coverage over any number of simulations. It is kept by module, so the instances of one module merge. */
export class Coverage {
  private readonly points = new Map<string, boolean>();
  private readonly states = new Map<string, boolean>();
  private readonly toggles = new Map<string, Toggles>();
  private isClosed = false;

  constructor(private readonly options: CoverageOptions = {}) {
    checkOptionKeys("Coverage", options, ["toggles"], RangeError);
    const { toggles = "signals" } = options;
    if (toggles !== "signals" && toggles !== "registers") {
      throw new RangeError(`toggles must be "signals" or "registers", not ${JSON.stringify(toggles)}`);
    }
  }

  report(): CoverageReport {
    const toggles = { hit: 0, total: 0, missed: [] as string[] };
    for (const [key, { node, rose, fell }] of this.toggles) {
      const hit = rose.reduce((sum, word, k) => sum + countBits(word & fell[k]), 0);
      const total = node.type.lanes * node.type.width;
      toggles.hit += hit;
      toggles.total += total;
      if (hit < total) toggles.missed.push(`${key}: ${total - hit} of ${total} bits`);
    }
    return { points: countOf(this.points), states: countOf(this.states), toggles };
  }

  /** @internal Makes this circuit the whole goal: other simulations count only for what they share with it. */
  limitTo(netlist: Netlist): this {
    this.declare(netlist);
    this.isClosed = true;
    return this;
  }

  /** @internal The netlist to simulate in place of this one. */
  instrument(netlist: Netlist): Netlist {
    if (!this.isClosed) this.declare(netlist);
    return instrument(netlist, this.toggledIn(netlist));
  }

  /** @internal Takes in what a simulator of an instrumented netlist has reached. */
  collect(simulator: Simulator): void {
    const { netlist } = simulator;
    const reach = (goals: Map<string, boolean>, name: string): unknown => goals.has(name) && goals.set(name, true);
    const hits = [...simulator.coverHits().values()];
    coversOf(netlist).forEach((name, k) => hits[k] > 0 && reach(this.points, name));
    for (const { register, states } of netlist.stateRegisters) {
      const visited = simulator.readMemory(recordPath("visited", register));
      states.forEach((state, code) => visited[code] && reach(this.states, `${nameOf(register)}: ${state}`));
    }
    for (const node of this.toggledIn(netlist)) {
      const merged = this.toggles.get(toggleKey(node))!;
      for (const kind of ["rose", "fell"] as const) {
        simulator.readMemory(recordPath(kind, node)).forEach((word, k) => (merged[kind][k] |= word));
      }
    }
  }

  private declare(netlist: Netlist): void {
    const add = (goals: Map<string, boolean>, name: string): unknown => goals.set(name, goals.get(name) ?? false);
    for (const name of coversOf(netlist)) add(this.points, name);
    for (const { register, states } of netlist.stateRegisters) {
      for (const state of states) add(this.states, `${nameOf(register)}: ${state}`);
    }
    for (const node of netlist.nodes) {
      const isGoal = node.name !== undefined && (this.options.toggles !== "registers" || node.kind === "register");
      if (!isGoal || this.toggles.has(toggleKey(node))) continue;
      const words = node.type.lanes * wordsPerLane(node.type);
      this.toggles.set(toggleKey(node), { node, rose: new Uint32Array(words), fell: new Uint32Array(words) });
    }
  }

  private toggledIn({ nodes }: Netlist): Node[] {
    return nodes.filter((node) => node.name !== undefined && this.toggles.has(toggleKey(node)));
  }
}

/** In the order of `Simulator.coverHits`. */
function coversOf({ checks }: Netlist): string[] {
  return checks.filter(({ kind }) => kind === "cover").map(nameOf);
}
