/** The float operators as small modules, which a user may replace with vendor blocks. */
import type { Node } from "../../netlist/netlist.js";
import { quietNaNCode } from "../../../support/numbers/floats.js";
import { isFloatOperation } from "../../netlist/operators.js";
import {
  bfloat16,
  bit,
  float16,
  float32,
  isFloat32,
  isNarrowFloat,
  isSigned,
  MAX_LANES,
  sameElement,
  type SignalType,
} from "../../../support/numbers/types.js";
import { loop } from "../text/loops.js";
import { GENERATED_NOTE, indent, logic } from "../text/syntax.js";
import { DELAY_MODULE } from "./delay-module.js";
import * as gates from "./float-gates.js";

export const FLOAT_FORMS = ["gates", "dpi"] as const;
export type FloatForm = (typeof FLOAT_FORMS)[number];

export interface FloatUnit {
  /** Of the module; its DPI function adds `_dpi`. */
  readonly name: string;
  readonly summary: string;
  readonly operands: readonly string[];
  /** The operands' float type, or the kind of integer that it takes in any width. */
  readonly from: SignalType | "signed" | "unsigned";
  readonly to: SignalType;
  readonly gates: string;
  /** In C, with the helpers of float-dpi.ts. */
  readonly c: string;
}

interface Format {
  readonly type: SignalType;
  /** In the names of modules. */
  readonly tag: string;
  readonly title: string;
}

const FORMATS: readonly Format[] = [
  { type: float32, tag: "fp32", title: "IEEE 754 binary32" },
  { type: float16, tag: "fp16", title: "IEEE 754 binary16" },
  { type: bfloat16, tag: "bf16", title: "bfloat16" },
];

function formatOf(type: SignalType): Format {
  return FORMATS.find((format) => sameElement(format.type, type))!;
}

function moduleName(type: SignalType, operation: string): string {
  return `sbm_${formatOf(type).tag}_${operation}`;
}

function cOperand(type: SignalType, name: string): string {
  return `operand(${isFloat32(type) ? name : `widened(${name}, ${type.fraction})`})`;
}

function cResult(type: SignalType, value: string): string {
  return isFloat32(type) ? `result(${value})` : `narrowed(result(${value}), ${type.fraction})`;
}

function binaryUnits(type: SignalType): FloatUnit[] {
  const unit = (name: string, symbol: string, to: SignalType, body: string): FloatUnit => {
    const value = `${cOperand(type, "a")} ${symbol} ${cOperand(type, "b")}`;
    const c = to === bit ? value : cResult(type, value);
    return {
      name: moduleName(type, name),
      summary: `a ${symbol} b`,
      operands: ["a", "b"],
      from: type,
      to,
      gates: body,
      c,
    };
  };
  return [
    unit("add", "+", type, gates.addition(type, "add")),
    unit("sub", "-", type, gates.addition(type, "subtract")),
    unit("mul", "*", type, gates.multiplication(type)),
    unit("eq", "==", bit, gates.comparison(type, "==")),
    unit("lt", "<", bit, gates.comparison(type, "<")),
    unit("le", "<=", bit, gates.comparison(type, "<=")),
  ];
}

function fromInteger(from: "signed" | "unsigned"): FloatUnit {
  return {
    name: moduleName(float32, `from_${from}`),
    summary: `the ${from} integer a`,
    operands: ["a"],
    from,
    to: float32,
    gates: gates.conversion(from),
    c: cResult(float32, `(float)${from === "signed" ? "(int32_t)" : ""}a`),
  };
}

function fromFloat(from: SignalType, to: SignalType): FloatUnit {
  return {
    name: moduleName(to, `from_${formatOf(from).tag}`),
    summary: `the ${formatOf(from).title} number a`,
    operands: ["a"],
    from,
    to,
    gates: isFloat32(to) ? gates.widening(from) : gates.narrowing(to),
    c: cResult(to, cOperand(from, "a")),
  };
}

export const FLOAT_UNITS: readonly FloatUnit[] = FORMATS.flatMap(({ type }) => [
  ...binaryUnits(type),
  ...(isFloat32(type)
    ? [fromInteger("signed"), fromInteger("unsigned")]
    : [fromFloat(type, float32), fromFloat(float32, type)]),
]);

export function floatUnitOf(node: Node): FloatUnit | undefined {
  if (node.kind !== "operation") return undefined;
  const from = node.operands[0].type;
  const named = (type: SignalType, operation: string): FloatUnit | undefined => {
    const wanted = moduleName(type, operation);
    return FLOAT_UNITS.find(({ name }) => name === wanted);
  };
  if (node.operator === "toFloat") return named(float32, isSigned(from) ? "from_signed" : "from_unsigned");
  if (node.operator === "fconvert") return named(node.type, `from_${formatOf(from).tag}`);
  return isFloatOperation(node) ? named(from, node.operator.slice(1)) : undefined;
}

/** Defines `y` from the inputs. */
function lanewise(unit: FloatUnit, form: FloatForm, vectors: { input: string; result: string }): string[] {
  const { operands, from, to } = unit;
  const list = (type: string): string => operands.map((name) => `input ${type} ${name}`).join(", ");
  const compares = to.width === 1;
  const lane = (name: string, width: number | string): string => `${name}[${width} * lane +: ${width}]`;
  // DPI functions take and give whole 32-bit words.
  const resized = (value: string, type: SignalType, width: number): string =>
    form === "dpi" && isNarrowFloat(type) ? `${width}'(${value})` : value;
  const eachLane = (target: string, suffix: string): string[] => {
    const lanes = operands.map((name) =>
      typeof from === "string"
        ? `32'($${from}(${lane(name + suffix, "WIDTH")}))`
        : resized(lane(name + suffix, from.width), from, 32),
    );
    const result = resized(`compute(${lanes.join(", ")})`, to, to.width);
    const statement = `${compares ? `${target}[lane]` : lane(target, to.width)} = ${result};`;
    // Not `i`, which Verilator reports as hiding the `i` of a loop in the module that it inlines this one into.
    return indent(loop("lane", "LANES", [statement], form === "dpi" ? 1 : MAX_LANES));
  };
  if (form === "dpi") {
    const prototype = `function ${compares ? "bit" : "int unsigned"} compute(${list("int unsigned")});`;
    return [
      `import "DPI-C" pure ${unit.name}_dpi = ${prototype}`,
      "",
      `${vectors.result} y;`,
      "always_comb",
      ...eachLane("y", "_i"),
    ];
  }
  // Not always_comb, in which Icarus warns of each part-select in the function.
  return [
    `function automatic ${logic(to.width)} compute(${list(logic(typeof from === "string" ? 32 : from.width))});`,
    ...indent(unit.gates.split("\n")),
    "endfunction",
    "",
    `function automatic ${vectors.result} each_lane(${list(vectors.input)});`,
    ...eachLane("each_lane", ""),
    "endfunction",
    "",
    `${vectors.result} y;`,
    `assign y = each_lane(${operands.map((name) => `${name}_i`).join(", ")});`,
  ];
}

export function floatModule(unit: FloatUnit, form: FloatForm): string {
  const { operands, from, to } = unit;
  const takesInteger = typeof from === "string";
  const { type, title } = formatOf(to.kind === "float" || takesInteger ? to : from);
  const resultBits = to.width === 1 ? "LANES" : `${to.width} * LANES`;
  const vectors = {
    input: `logic [${takesInteger ? "WIDTH" : from.width} * LANES - 1:0]`,
    result: `logic [${resultBits} - 1:0]`,
  };
  return `\
// y = ${unit.summary} in ${title}, lane by lane, LATENCY clocks later; the pipeline starts as zeros.
// Ties round to even. Subnormal operands, and results that are subnormal once rounded, count as zeros of their sign.
// The only NaN that comes out is ${quietNaNCode(type).toString(16)}. ${GENERATED_NOTE}
module ${unit.name} #(${takesInteger ? "\n  parameter int WIDTH = 32," : ""}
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
