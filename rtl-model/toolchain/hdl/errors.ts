import { EXIT, SbmError } from "../../support/errors.js";
import { type Node, pathOf, type SourceLine } from "../netlist/netlist.js";
import { describeType } from "../../support/numbers/types.js";
import { callerLine } from "./source-line.js";

/** A circuit that cannot be built. The message starts with the author's file and line. */
export class ElaborationError extends SbmError {
  override readonly name = "ElaborationError";
  readonly exitStatus = EXIT.badInput;

  constructor(cause: string, { hint, source = callerLine() }: { hint?: string; source?: SourceLine } = {}) {
    super(`${String(source)}: ${cause}${hint ? `\n  hint: ${hint}` : ""}`);
  }
}

/** A signal's name and the line that made it. */
export function nameOf(node: Node): string {
  const what = node.kind === "operation" ? node.operator : node.kind;
  const name = node.name === undefined ? `an unnamed ${what} in ${pathOf(node) || node.scope.name}` : pathOf(node);
  return `${name} (${String(node.source)})`;
}

/** "a (file:1) is bits(8) and b (file:2) is bits(9)" */
export function typesOf(...nodes: Node[]): string {
  return nodes.map((node) => `${nameOf(node)} is ${describeType(node.type)}`).join(" and ");
}

/** Gives a refused size or value the author's line. */
export function withAuthorsLine<T>(make: () => T): T {
  try {
    return make();
  } catch (error) {
    throw error instanceof RangeError ? new ElaborationError(error.message) : error;
  }
}
