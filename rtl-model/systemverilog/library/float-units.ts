/** The float operators as small modules, which a user may replace with vendor blocks. */
import type { Node } from "../../netlist/netlist.js";
import { isSigned } from "../../netlist/types.js";
import { GENERATED_NOTE, indent, logic } from "../text/syntax.js";
import { DELAY_MODULE } from "./delay-module.js";
import { addition, comparison, conversion, MULTIPLICATION } from "./float-gates.js";

export const FLOAT_FORMS = ["gates", "dpi"] as const;
export type FloatForm = (typeof FLOAT_FORMS)[number];

export interface FloatUnit {
  /** Of the module; its DPI function adds `_dpi`. */
  readonly name: string;
  readonly summary: string;
  /** `arithmetic` gives a float from two, `comparison` a bit from two, and the others a float from an integer. */
  readonly kind: "arithmetic" | "comparison" | "signed" | "unsigned";
  readonly gates: string;
  /** In C, with the helpers of float-dpi.ts. */
  readonly c: string;
}

function arithmetic(name: string, symbol: string, gates: string): FloatUnit {
  const c = `result(operand(a) ${symbol} operand(b))`;
  return { name: `sbm_fp32_${name}`, summary: `a ${symbol} b`, kind: "arithmetic", gates, c };
}

function relation(name: string, symbol: "==" | "<" | "<="): FloatUnit {
  const c = `operand(a) ${symbol} operand(b)`;
  return { name: `sbm_fp32_${name}`, summary: `a ${symbol} b`, kind: "comparison", gates: comparison(symbol), c };
}

function fromInteger(kind: "signed" | "unsigned"): FloatUnit {
  const c = `result((float)${kind === "signed" ? "(int32_t)" : ""}a)`;
  return { name: `sbm_fp32_from_${kind}`, summary: `the ${kind} integer a`, kind, gates: conversion(kind), c };
}

export const FLOAT_UNITS: Readonly<Record<string, FloatUnit>> = {
  fadd: arithmetic("add", "+", addition("add")),
  fsub: arithmetic("sub", "-", addition("subtract")),
  fmul: arithmetic("mul", "*", MULTIPLICATION),
  feq: relation("eq", "=="),
  flt: relation("lt", "<"),
  fle: relation("le", "<="),
  fromSigned: fromInteger("signed"),
  fromUnsigned: fromInteger("unsigned"),
};

export function floatUnitOf(node: Node): FloatUnit | undefined {
  if (node.kind !== "operation") return undefined;
  if (node.operator !== "toFloat") return FLOAT_UNITS[node.operator];
  return isSigned(node.operands[0].type) ? FLOAT_UNITS.fromSigned : FLOAT_UNITS.fromUnsigned;
}

export function operandNames({ kind }: FloatUnit): string[] {
  return kind === "signed" || kind === "unsigned" ? ["a"] : ["a", "b"];
}

/** Defines `y` from the inputs. */
function lanewise(unit: FloatUnit, form: FloatForm, vectors: { input: string; result: string }): string[] {
  const operands = operandNames(unit);
  const list = (type: string): string => operands.map((name) => `input ${type} ${name}`).join(", ");
  const compares = unit.kind === "comparison";
  const loop = (target: string, suffix: string): string[] => {
    const lanes = operands.map((name) =>
      operands.length === 1 ? `32'($${unit.kind}(a${suffix}[WIDTH * i +: WIDTH]))` : `${name}${suffix}[32 * i +: 32]`,
    );
    const statement = `${target}[${compares ? "i" : "32 * i +: 32"}] = compute(${lanes.join(", ")});`;
    return indent(["for (int unsigned i = 0; i < LANES; i++)", ...indent([statement])]);
  };
  if (form === "dpi") {
    const prototype = `function ${compares ? "bit" : "int unsigned"} compute(${list("int unsigned")});`;
    return [
      `import "DPI-C" pure ${unit.name}_dpi = ${prototype}`,
      "",
      `${vectors.result} y;`,
      "always_comb",
      ...loop("y", "_i"),
    ];
  }
  // Not always_comb, in which Icarus warns of each part-select in the function.
  return [
    `function automatic ${logic(compares ? 1 : 32)} compute(${list(logic(32))});`,
    ...indent(unit.gates.split("\n")),
    "endfunction",
    "",
    `function automatic ${vectors.result} each_lane(${list(vectors.input)});`,
    ...loop("each_lane", ""),
    "endfunction",
    "",
    `${vectors.result} y;`,
    `assign y = each_lane(${operands.map((name) => `${name}_i`).join(", ")});`,
  ];
}

export function floatModule(unit: FloatUnit, form: FloatForm): string {
  const operands = operandNames(unit);
  const converts = operands.length === 1;
  const resultBits = unit.kind === "comparison" ? "LANES" : "32 * LANES";
  const vectors = {
    input: `logic [${converts ? "WIDTH" : "32"} * LANES - 1:0]`,
    result: `logic [${resultBits} - 1:0]`,
  };
  return `\
// y = ${unit.summary} in IEEE 754 binary32, lane by lane, LATENCY clocks later; the pipeline starts as zeros.
// Ties round to even. Subnormal operands, and results that are subnormal once rounded, count as zeros of their sign.
// The only NaN that comes out is 7fc00000. ${GENERATED_NOTE}
module ${unit.name} #(${converts ? "\n  parameter int WIDTH = 32," : ""}
  parameter int LANES = 1,
  parameter int LATENCY = 0
) (
  input  logic clk,
${operands.map((name) => `  input  ${vectors.input} ${name}_i,`).join("\n")}
  output ${vectors.result} y_o
);
${indent(lanewise(unit, form, vectors)).join("\n")}

  ${DELAY_MODULE} #(.WIDTH(${resultBits}), .CYCLES(LATENCY)) pipeline (.clk(clk), .rst(1'b0), .d_i(y), .q_o(y_o));
endmodule
`;
}
