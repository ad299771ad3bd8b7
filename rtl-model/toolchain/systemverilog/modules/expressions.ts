/**
 * Writes nodes as expressions. Each is unsigned and exactly as wide as its node, and so are the operands of each
 * operator, so SystemVerilog's rules for extending by context never come into play.
 */
import type { Node } from "../../netlist/netlist.js";
import type { Operator } from "../../netlist/operators.js";
import { bitsFor, isSigned } from "../../../support/numbers/types.js";
import { integerRange, isUniform } from "../../../support/numbers/values.js";
import type { ModuleText } from "../text/module-text.js";
import type { Net } from "../text/net.js";
import { concatenate, literal, replicate, sized } from "../text/syntax.js";
import { division, WIDEST_BUILT_IN } from "./division.js";
import { runsOf, scaled, sourceLane } from "./lane-patterns.js";
import type { ModulePlan, Operation } from "./plan.js";

type Gather = Extract<Node, { kind: "gather" }>;

/** One lane, by its number or by an expression; `undefined` stands for all lanes at once. */
type Lane = string | number | undefined;

const SYMBOLS: Partial<Record<Operator, string>> = {
  ...{ add: "+", sub: "-", mul: "*", and: "&", or: "|", xor: "^" },
  ...{ eq: "==", lt: "<", le: "<=", shl: "<<", shr: ">>" },
};

/** Brackets an expression that has an operator outside all brackets. */
export function bracketed(text: string): string {
  let depth = 0;
  for (const character of text.replace(/ \/\*.*?\*\//g, "")) {
    if ("([{".includes(character)) depth++;
    else if (")]}".includes(character)) depth--;
    else if (character === " " && depth === 0) return `(${text})`;
  }
  return text;
}

/** The lowest bit of a lane, plus `offset`. */
export function bitIndex(width: number, lane: string | number, offset = 0): string | number {
  if (typeof lane === "number") return width * lane + offset;
  return `${scaled(width, lane)}${offset > 0 ? ` + ${offset}` : ""}`;
}

/** Verilator refuses a constant amount that an `int` cannot hold. */
function shiftAmount(amount: string, { type, operands }: Operation): string {
  const [given, needed] = [operands[1].type.width, bitsFor(type.width).width];
  if (given < 32) return amount;
  return `(${amount} < ${sized(given, type.width)} ? ${needed}'(${amount}) : ${sized(needed, type.width)})`;
}

export class Expressions {
  constructor(
    private readonly text: ModuleText,
    private readonly plan: ModulePlan,
    private readonly nets: ReadonlyMap<Node, Net>,
  ) {}

  /** How a user of the node refers to it. */
  valueOf(node: Node, lane?: Lane): string {
    return this.plan.inlined.has(node) ? this.definitionOf(node, lane) : this.bitsOf(node, lane, 0, node.type.width);
  }

  /** The node in terms of its operands. */
  definitionOf(node: Node, lane?: Lane): string {
    const constant = this.plan.constants.get(node);
    if (constant) return literal(node.type, lane === undefined ? constant : constant.slice(0, 1));
    if (node.kind === "gather") return this.gathered(node, lane, 0, node.type.width);
    if (node.kind === "operation") return this.operation(node, lane);
    return this.valueOf(node.operands[0], lane);
  }

  /** Some bits of a lane, all within its width. */
  private bitsOf(node: Node, lane: Lane, low: number, width: number): string {
    const { type } = node;
    if (!this.plan.inlined.has(node)) {
      const net = this.nets.get(node)!;
      if (type.lanes === 1) return net.bits(low, width);
      return lane === undefined ? net.all() : net.bits(bitIndex(type.width, lane, low), width);
    }
    if (width === type.width) return this.definitionOf(node, lane);
    if (node.kind === "gather") return this.gathered(node, lane, low, width);
    return this.extended(node.operands[0], lane, (node as Operation).low + low, width);
  }

  /** As `bitsOf`, but above the lane's width its sign repeats, if it has one. */
  private extended(node: Node, lane: Lane, low: number, width: number): string {
    const present = Math.max(0, Math.min(width, node.type.width - low));
    const parts = present > 0 ? [this.bitsOf(node, lane, low, present)] : [];
    if (present === width) return parts[0];
    if (!isSigned(node.type)) return concatenate([sized(width - present, 0), ...parts]);
    return concatenate([replicate(width - present, this.bitsOf(node, lane, node.type.width - 1, 1)), ...parts]);
  }

  private gathered(node: Gather, lane: Lane, low: number, width: number): string {
    if (lane !== undefined || node.type.lanes === 1) {
      const source = sourceLane(this.plan.patterns.get(node)!, String(lane));
      return this.bitsOf(node.operands[node.picks[0].operand], source, low, width);
    }
    const runs = runsOf(node.picks).map(({ operand, lane: first, count, copies }) => {
      const source = node.operands[operand];
      const constant = this.plan.constants.get(source)?.slice(first, first + count);
      const text = constant ? literal(node.type, constant) : this.nets.get(source)!.bits(width * first, width * count);
      return replicate(copies, text);
    });
    return concatenate(runs.reverse());
  }

  private operation(node: Operation, lane: Lane): string {
    const { operator, operands } = node;
    if (operator === "slice") return this.extended(operands[0], lane, node.low, node.type.width);
    const foregone = this.foregoneComparison(node);
    if (foregone !== undefined) return sized(1, Number(foregone));

    if (operator === "not" && this.isInlined(operands[0], "eq")) {
      return operands[0].operands.map((operand) => bracketed(this.valueOf(operand, lane))).join(" != ");
    }

    const values = operands.map((operand) => this.valueOf(operand, lane));
    const [a, b, c] = values.map((value, k) => (this.continuesChain(node, k) ? value : bracketed(value)));
    const right = operator === "shl" || operator === "shr" ? shiftAmount(b, node) : b;
    if (operator === "not") return a.startsWith("~") ? `~(${a})` : `~${a}`;
    if (operator === "mux") return `${a} ? ${b} : ${c}`;
    if (operator === "concat") return concatenate(values);
    if (operator === "div" || operator === "rem") {
      return division(this.text, { operator, type: node.type, divisor: this.uniformValue(operands[1]) }, a, b);
    }
    if (isSigned(operands[0].type)) {
      const [signedA, signedB] = values.map((value) => `$signed(${value})`);
      if (operator === "lt" || operator === "le") return `${signedA} ${SYMBOLS[operator]} ${signedB}`;
      if (operator === "shr") return `$unsigned(${signedA} >>> ${right})`;
      // The low bits are the same either way, but this lets synthesis drop the repeated sign bits.
      if (operator === "mul" && node.type.width <= WIDEST_BUILT_IN) return `$unsigned(${signedA} * ${signedB})`;
    }
    return `${a} ${SYMBOLS[operator]} ${right}`;
  }

  private uniformValue(node: Node): bigint | undefined {
    const lanes = this.plan.constants.get(node);
    return lanes && isUniform(lanes) ? lanes[0] : undefined;
  }

  private isInlined(node: Node, operator: Operator): boolean {
    const { inlined, constants } = this.plan;
    return node.kind === "operation" && node.operator === operator && inlined.has(node) && !constants.has(node);
  }

  /** Whether an operand needs no brackets, as in `a & b & c` and `s ? a : t ? b : c`. */
  private continuesChain({ operator, operands }: Operation, k: number): boolean {
    const chains = operator === "mux" ? k === 2 : ["and", "or", "xor"].includes(operator);
    return chains && this.isInlined(operands[k], operator);
  }

  /** Lint objects to a comparison that the operand's range decides, such as x < 0 for an unsigned x. */
  private foregoneComparison({ operator, operands }: Operation): boolean | undefined {
    const { type } = operands[0];
    if ((operator !== "lt" && operator !== "le") || isSigned(type)) return undefined;
    const [least, most] = integerRange(type);
    const [a, b] = operands.map((operand) => this.uniformValue(operand));
    if (operator === "lt") return a === most || b === least ? false : undefined;
    return a === least || b === most ? true : undefined;
  }
}
