/** Checks a replacement against the ports and the latency rule of the module that it stands in for. */
import { describeType, sameType } from "../../support/numbers/types.js";
import { sameDataflow } from "../dataflow/erase.js";
import { compareDelays } from "../latency/compare-delays.js";
import { ModuleTiming } from "../latency/module-timing.js";
import { spansFrom } from "../latency/spans.js";
import { type Netlist, pathOf } from "../netlist/netlist.js";
import type { Declaration, Outline } from "../netlist/outline.js";
import type { ModuleOptions } from "./definition.js";
import { ElaborationError } from "./errors.js";

type Rule = Pick<ModuleOptions<never, never>, "latency" | "handshakes">;

/** One module's two forms. */
export interface Elaborated {
  readonly outline: Outline;
  readonly flat: Netlist;
}

/** The replacement's outline as the parent is to see it. */
export function standingInFor({ latency }: Rule, stock: Outline, replacement: Outline): Outline {
  requireSamePorts(stock, replacement);
  const outline = { ...replacement, returned: { ...stock.returned, ...replacement.returned } };
  if (latency !== "any" || replacement.declarations.length > 0) return outline;
  const { netlist, inputTypes } = stock;
  const timed = netlist.top.inputs.map(({ name }) => name).filter((name) => !inputTypes.get(name)!.steady);
  const hasState = timed.some((from) => [...spansFrom(outline, from).values()].some(({ direct }) => !direct));
  if (!hasState || typeof new ModuleTiming(outline, inputTypes).latency() === "number") return outline;
  // With no latency to derive and none declared, it is taken to have the stock one. Elaboration then checks that.
  const declarations = timed.flatMap((from) =>
    [...spansFrom(stock, from)].map(([to, { least }]): Declaration => ({
      from,
      to,
      cycles: least,
      source: stock.source,
    })),
  );
  return { ...outline, declarations };
}

function requireSamePorts(stock: Outline, { netlist: { top }, source, returned }: Outline): void {
  const wanted = stock.netlist.top;
  const refuse = (cause: string, hint: string): never => {
    throw new ElaborationError(`${top.moduleName} cannot stand in for ${wanted.moduleName}: ${cause}`, {
      source,
      hint,
    });
  };
  for (const side of ["inputs", "outputs"] as const) {
    const listed = wanted[side].map(({ name, type }) => `${name} (${describeType(type)})`).join(", ");
    const hint = `with these parameters, the ${side} of ${wanted.moduleName} are ${listed}`;
    for (const { name, type } of wanted[side]) {
      // The parent knows an output by the key that it is returned under.
      const key = Object.keys(stock.returned).find((candidate) => stock.returned[candidate] === name);
      const port = top[side].find((own) => own.name === ((key && returned[key]) ?? name));
      if (!port) refuse(`it has no port "${name}"`, hint);
      else if (!sameType(port.type, type)) refuse(`its ${name} is ${describeType(port.type)}`, hint);
    }
    const surplus = side === "inputs" && top.inputs.find(({ name }) => !stock.inputTypes.has(name));
    if (surplus) refuse(`nothing drives its input "${surplus.name}"`, hint);
  }
}

/** Returns whether the two differ in their delays alone. */
export function checkLatencyRule(rule: Rule, stock: Elaborated, replacement: Elaborated): boolean {
  const isFixed = rule.latency === "fixed";
  const comparison = compareDelays(stock.flat, replacement.flat, {
    isSteady: (input) => stock.outline.inputTypes.get(input)!.steady === true,
    isTied: (_, isInput) => isFixed || (isInput && rule.latency === "settling"),
    settles: rule.latency === "settling",
  });
  if (comparison && !comparison.skew) return true;
  if (isFixed) requireSameResponse(comparison ? undefined : rule.handshakes, stock.outline, replacement.outline);
  if (!comparison?.skew) {
    return rule.latency === "any" && sameDataflow(stock.flat, replacement.flat, stock.outline.inputTypes);
  }

  const { user, site, before, after } = comparison.skew;
  const [name, stockName] = [replacement, stock].map(({ flat }) => flat.top.moduleName);
  throw new ElaborationError(
    `${name} has the logic of ${stockName}, but a signal on its way to ${pathOf(user) || "an operator"} ` +
      `(${String(site.source)}) is delayed by ${after} clocks instead of ${before}, which puts it out of step`,
    { source: replacement.outline.source, hint: isFixed ? fixedHint(stockName) : "delay all that it meets by as much" },
  );
}

export function fixedHint(name: string): string {
  return `the modules round ${name} count on its latency`;
}

interface Response {
  readonly input: string;
  readonly output: string;
  readonly clocks: number;
}

/** For each port, the shortest path that starts or ends there. Other logic with the same behaviour seldom differs in these. */
function quickestResponses(outline: Outline, counts: (port: string) => boolean): Map<string, Response> {
  const quickest = new Map<string, Response>();
  for (const input of [...outline.inputTypes.keys()].filter(counts)) {
    for (const [output, { least: clocks }] of spansFrom(outline, input)) {
      for (const port of counts(output) ? [output, input] : []) {
        if (clocks < (quickest.get(port)?.clocks ?? Infinity)) quickest.set(port, { input, output, clocks });
      }
    }
  }
  return quickest;
}

function requireSameResponse(exempt: RegExp | undefined, stock: Outline, replacement: Outline): void {
  const counts = (port: string): boolean => !exempt?.test(port) && !stock.inputTypes.get(port)?.steady;
  const own = quickestResponses(replacement, counts);
  for (const [port, { clocks }] of quickestResponses(stock, counts)) {
    const found = own.get(port);
    if (!found || found.clocks === clocks) continue;
    const [name, stockName] = [replacement, stock].map(({ netlist }) => netlist.top.moduleName);
    throw new ElaborationError(
      `${name} has a latency of ${found.clocks} from ${found.input} to ${found.output}, where ${stockName} has ${clocks}`,
      { source: replacement.source, hint: fixedHint(stockName) },
    );
  }
}
