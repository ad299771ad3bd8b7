/** The delays round a black box rest on what is said of its latency. So it is first simulated alone, and checked against that. */
import { ElaborationError } from "../hdl/errors.js";
import { fixedHint } from "../hdl/replacement.js";
import { type Deferred, deferredChecks } from "../latency/deferred.js";
import {
  type Contradiction,
  contradictionOf,
  describeContradiction,
  Impulses,
  inInterpreter,
  type Start,
} from "../latency/impulse.js";
import { ModuleTiming } from "../latency/module-timing.js";
import { type Span, spansFrom } from "../latency/spans.js";
import { type Netlist, scopesOf } from "../netlist/netlist.js";
import type { Declaration, Outline } from "../netlist/outline.js";
import { Simulator } from "../simulation/simulator.js";
import type { VerilatorBackend } from "./backend.js";

type Standing = NonNullable<Deferred["standing"]>;

interface Path extends Declaration, Span {
  readonly isSteady: boolean;
}

/** `prepare` builds a module, and gives what starts it. */
export async function checkLatencies(
  netlist: Netlist,
  prepare: (part: Netlist) => Promise<() => VerilatorBackend>,
): Promise<void> {
  // The innermost first, since their faults are also those of the modules round them.
  for (const deferred of new Set(
    scopesOf(netlist)
      .reverse()
      .flatMap((scope) => deferredChecks.get(scope) ?? []),
  )) {
    const { flat, declarations, imported, standing } = deferred;
    if (declarations.length === 0 && !imported && !standing) continue;
    const launch = await prepare(flat);
    const started: VerilatorBackend[] = [];
    const start = afterReset(flat, () => {
      started.at(-1)?.kill();
      return started[started.push(launch()) - 1];
    });
    try {
      if (imported) requireSameResponse(flat, { stock: { flat, outline: imported } }, start);
      else if (standing?.latency === "fixed") requireSameResponse(flat, standing, start);
      else if (standing && flat.top.external?.spans) requireAsTimed(flat, standing, start);
      if (declarations.length > 0) requireAsDeclared(flat, declarations, start);
    } finally {
      started.at(-1)?.kill();
      await Promise.all(started.map((backend) => backend.close()));
    }
  }
}

/** Verilog need not give its registers initial values. */
function afterReset(netlist: Netlist, start: Start): Start {
  return () => {
    const backend = start();
    new Simulator(netlist, backend, []).reset();
    return backend;
  };
}

function pathsOf(outline: Outline, stock: Outline): Path[] {
  return [...stock.inputTypes].flatMap(([from, { steady }]) =>
    [...spansFrom(outline, from)].map(([to, span]) => ({
      ...span,
      from,
      to,
      cycles: span.most,
      isSteady: steady === true,
      source: outline.source,
    })),
  );
}

function refuse({ top }: Netlist, found: Contradiction, claim: string, hint: string | undefined): never {
  const source = found.declaration.source;
  throw new ElaborationError(`in a simulation of ${top.moduleName}, ${describeContradiction(found)}, but ${claim}`, {
    source,
    hint,
  });
}

function requireAsDeclared(flat: Netlist, declarations: readonly Declaration[], start: Start): void {
  const found = contradictionOf(flat, declarations, new Impulses(flat, declarations, start));
  if (!found) return;
  refuse(
    flat,
    found,
    `its latency is taken to be ${found.declaration.cycles}`,
    "state it with m.declareLatency(cycles, { from, to })",
  );
}

/** For a black box that has the stock module's paths, all of them perhaps longer or shorter by as much. */
function requireAsTimed(flat: Netlist, { outline, stock, latency }: Standing, start: Start): void {
  const whole = new ModuleTiming(outline, stock.outline.inputTypes).latency();
  // The card waits for its valid bit.
  if (latency === "variable" && typeof whole !== "number") return;
  const fail = (declaration: Declaration, measured: number | undefined, varies = false): never => {
    const line = varies ? "variable" : Number(whole) + measured! - declaration.cycles;
    const hint =
      measured === undefined || typeof whole !== "number" || Number(line) < 0
        ? undefined
        : `if its latency is ${line} throughout, say so in its file with the comment // sbm latency: ${line}`;
    refuse(flat, { declaration, measured }, `the card is built for ${declaration.cycles}`, hint);
  };
  const paths = pathsOf(outline, stock.outline);
  const timed = paths.filter(({ isSteady, direct, least, most }) => !isSteady && direct && least === most);
  if (timed.length > 0) {
    // What writes its memories must move too, or they would stay empty.
    const impulses = new Impulses(
      flat,
      paths.filter(({ isSteady }) => !isSteady),
      start,
    );
    const found = contradictionOf(flat, timed, impulses);
    const isBit = (name: string): boolean =>
      flat.top.outputs.some((port) => port.name === name && port.type.width * port.type.lanes === 1);
    const valid = timed.filter(
      ({ from, to }) => latency === "variable" && stock.outline.inputTypes.get(from)!.valid && isBit(to),
    );
    const varying = valid.find((path) => impulses.latest.get(path) !== impulses.earliest.get(path));
    if (varying) {
      fail(
        varying,
        [impulses.latest, impulses.earliest].map((all) => all.get(varying)).find((clocks) => clocks !== varying.cycles),
        true,
      );
    }
    if (found) fail(found.declaration, found.measured);
  }
  // The other paths may be quicker than is allowed for, but not slower.
  const others = paths.filter((path) => path.direct && !timed.includes(path));
  if (others.length === 0) return;
  const { earliest, lasting } = new Impulses(flat, others, start).survey();
  const slowest = (path: Path): number =>
    (latency === "settling" ? lasting.get(path) : undefined) ?? earliest.get(path) ?? -Infinity;
  const [late] = others.toSorted((a, b) => slowest(b) - b.cycles - (slowest(a) - a.cycles));
  if (slowest(late) > late.cycles) fail(late, slowest(late));
}

/** Both get the same stimuli, and each port's quickest response must be that of the stock module, or of its own import. */
function requireSameResponse(
  flat: Netlist,
  { stock, handshakes }: Pick<Standing, "stock" | "handshakes">,
  start: Start,
): void {
  const paths = pathsOf(stock.outline, stock.outline)
    .filter(({ from, to, isSteady }) => !isSteady && !handshakes?.test(from) && !handshakes?.test(to))
    .map((path) => ({ ...path, cycles: path.least }));
  if (paths.length === 0) return;
  const own = new Impulses(flat, paths, start).survey().earliest;
  const usual = new Impulses(stock.flat, paths, afterReset(stock.flat, inInterpreter(stock.flat))).survey().earliest;
  const quickest = (found: ReadonlyMap<Declaration, number>, port: string): [Declaration, number] | undefined =>
    [...found].filter(([{ from, to }]) => from === port || to === port).sort(([, a], [, b]) => a - b)[0];
  const { moduleName, inputs, outputs } = stock.flat.top;
  for (const { name } of [...outputs, ...inputs]) {
    const [mine, theirs] = [quickest(own, name), quickest(usual, name)];
    if (!mine || !theirs || mine[1] === theirs[1]) continue;
    const [other, hint] =
      stock.flat === flat
        ? ["as imported it", "give it one latency in every branch of its `ifdef"]
        : [moduleName, fixedHint(moduleName)];
    refuse(flat, { declaration: mine[0], measured: mine[1] }, `${other} takes ${theirs[1]}`, hint);
  }
}
