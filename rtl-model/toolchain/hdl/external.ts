/** Makes the module that is being built stand for one in the user's Verilog. */
import { suggest } from "../../support/basics/suggest.js";
import { show } from "../../support/basics/wording.js";
import { checkOptionKeys } from "../../support/checks.js";
import { lineAt } from "../../support/files/lines.js";
import { withinProject } from "../../support/files/source-place.js";
import { definitionsIn, isCSource } from "../external/scan.js";
import { readSources, type SourceOptions } from "../external/sources.js";
import type { ClockDomain } from "../netlist/clocks.js";
import type { External, ParameterValue, Sources } from "../netlist/external.js";
import { clockIn } from "./clock-domain.js";
import { ElaborationError } from "./errors.js";
import type { Workspace } from "./workspace.js";

/** How a Verilog module is joined to the circuit. */
export interface Binding {
  /** Its name. By default that of the module being built. */
  readonly module?: string;
  readonly parameters?: Readonly<Record<string, ParameterValue>>;
  /** Its clock port, or several, each with its domain. By default it has none. */
  readonly clock?: string | Readonly<Record<string, ClockDomain>>;
  /** Its port for the circuit's reset. By default it has none. */
  readonly reset?: string;
  readonly resetActiveLow?: boolean;
  /** The Verilog's name for each port that it calls otherwise. */
  readonly portNames?: Readonly<Record<string, string>>;
  /** @internal Why it could not be imported, if that was tried. */
  readonly reason?: string;
  /** @internal */
  readonly spans?: External["spans"];
  /** @internal In place of `reset`, for several. */
  readonly resets?: External["resets"];
}

export interface BlackBoxOptions extends Binding, SourceOptions {}

const BINDING_KEYS = ["module", "parameters", "clock", "reset", "resetActiveLow", "portNames"];

export function sourcesOfBlackBox(options: BlackBoxOptions): Sources {
  const keys = ["files", "includeDirs", "libraryDirs", "defines", ...BINDING_KEYS];
  checkOptionKeys("blackBox", options, keys, ElaborationError);
  for (const key of ["files", "includeDirs", "libraryDirs"] as const) {
    const paths = options[key] ?? (key === "files" ? undefined : []);
    if (!Array.isArray(paths) || paths.some((path) => typeof path !== "string")) {
      throw new ElaborationError(`blackBox takes a list of paths as "${key}", not ${show(paths)}`);
    }
  }
  return readSources(options);
}

/** The `file:line` at which a module is defined. */
export function originOf({ files, headers }: Sources, module: string): string {
  const names: string[] = [];
  for (const { path, text } of [...files, ...headers].filter(({ path }) => !isCSource(path))) {
    const definitions = definitionsIn(text);
    if (definitions.has(module)) return `${withinProject(path)}:${lineAt(text, definitions.get(module)!)}`;
    names.push(...definitions.keys());
  }
  const where = files.map(({ path }) => withinProject(path)).join(", ");
  throw new ElaborationError(`there is no module ${show(module)} in ${where}; ${suggest(module, names)}`);
}

export function bind(workspace: Workspace, sources: Sources, binding: Binding, isBlackBox: boolean): void {
  const { scope, netlist } = workspace;
  const { module = scope.moduleName, parameters = {}, clock = {}, reset, portNames = {}, reason, spans } = binding;
  if (scope.external) throw new ElaborationError(`${scope.moduleName} already stands for a Verilog module`);
  for (const [name, value] of Object.entries(parameters)) {
    if (typeof value === "string" || typeof value === "bigint" || Number.isFinite(value)) continue;
    throw new ElaborationError(`the parameter ${name} must be a number, a bigint or a string, not ${show(value)}`);
  }
  const clocks: External["clocks"] = new Map(
    typeof clock === "string"
      ? [[clock, workspace.clock]]
      : Object.entries(clock).map(([port, domain]) => [port, clockIn(netlist, domain)]),
  );
  const { resets = reset === undefined ? [] : [{ port: reset, activeLow: binding.resetActiveLow ?? false }] } = binding;
  const origin = originOf(sources, module);
  scope.external = { sources, module, origin, parameters, clocks, resets, portNames, isBlackBox, reason, spans };
  if (!isBlackBox) return;
  for (const output of scope.outputs) {
    if (output.operands.length > 0) {
      throw new ElaborationError(`the black box ${module} drives ${output.name}, so nothing else may`, {
        hint: "give m.output() a type, and call m.blackBox() after the ports",
      });
    }
    output.operands.push(workspace.constant(output.type, 0));
  }
}
