/** Algebra on single lanes. Verilog moves bits about with slices and concatenations, which cost nothing in hardware. */
import { bit, bits, isSigned, sameType, type SignalType } from "../../../support/numbers/types.js";
import type { Operator } from "../../netlist/operators.js";
import type { Cell, CellGraph, CellOf } from "../cells.js";

export function isOperation(
  cell: Cell,
  operator: Operator,
): cell is CellOf<"operation"> & { operator: typeof operator } {
  return cell.kind === "operation" && cell.operator === operator;
}

export function valueOf(cell: Cell): bigint | undefined {
  return cell.kind === "constant" ? cell.value[0] : undefined;
}

/** The slice that a bit says is not zero. */
function fieldTested(cell: Cell): CellOf<"operation"> | undefined {
  if (!sameType(cell.type, bit)) return undefined;
  const inverse = isOperation(cell, "not") ? cell.operands[0] : undefined;
  const field =
    inverse && isOperation(inverse, "eq") && valueOf(inverse.operands[1]) === 0n ? inverse.operands[0] : cell;
  return isOperation(field, "slice") ? field : undefined;
}

export class Simplifier {
  constructor(private readonly graph: CellGraph) {}

  level(high: boolean): Cell {
    return this.constant(bit, BigInt(high));
  }

  operation(type: SignalType, operator: Operator, low: number, operands: readonly Cell[]): Cell {
    const isConstant = operands.every(({ kind }) => kind === "constant");
    return (
      (!isConstant && this.simpler(type, operator, low, operands)) ||
      this.graph.operation(type, operator, low, operands)
    );
  }

  private simpler(type: SignalType, operator: Operator, low: number, [a, b, c]: readonly Cell[]): Cell | undefined {
    switch (operator) {
      case "slice":
        return this.sliced(type, low, a);
      case "concat":
        return this.joined(type, a, b);
      case "not":
        return isOperation(a, "not") ? a.operands[0] : undefined;
      case "eq":
        return a.kind === "constant" ? this.apply(type, "eq", b, a) : this.equalled(a, valueOf(b));
      case "or":
        return this.eitherSet(a, b);
      case "mux":
        return this.chosen(type, a, b, c);
      case "add":
      case "sub":
      case "xor":
      case "shl":
      case "shr":
        return valueOf(b) === 0n && sameType(a.type, type) ? a : undefined;
      default:
        return undefined;
    }
  }

  private constant(type: SignalType, value: bigint): Cell {
    return this.graph.constant(type, [BigInt.asUintN(type.width, value)]);
  }

  private apply(type: SignalType, operator: Operator, ...operands: Cell[]): Cell {
    return this.operation(type, operator, 0, operands);
  }

  private slice(cell: Cell, type: SignalType, low = 0): Cell {
    return this.operation(type, "slice", low, [cell]);
  }

  private sliced(type: SignalType, low: number, from: Cell): Cell | undefined {
    if (low === 0 && sameType(type, from.type)) return from;
    if (low >= from.type.width) {
      return isSigned(from.type) ? this.slice(from, type, from.type.width - 1) : this.constant(type, 0n);
    }
    const isWithin = low + type.width <= from.type.width;
    if (isOperation(from, "slice")) {
      const [source] = from.operands;
      const losesNothing =
        from.low + from.type.width >= source.type.width && !isSigned(source.type) && !isSigned(from.type);
      return isWithin || losesNothing ? this.slice(source, type, from.low + low) : undefined;
    }
    if (isOperation(from, "mux") && from.operands.slice(1).every(({ kind }) => kind === "constant")) {
      const [select, ...arms] = from.operands;
      return this.apply(type, "mux", select, ...arms.map((arm) => this.slice(arm, type, low)));
    }
    if (!isOperation(from, "concat") || !isWithin) return undefined;
    const [upper, lower] = from.operands;
    if (low >= lower.type.width) return this.slice(upper, type, low - lower.type.width);
    return low + type.width <= lower.type.width ? this.slice(lower, type, low) : undefined;
  }

  private joined(type: SignalType, upper: Cell, lower: Cell): Cell | undefined {
    if (valueOf(upper) === 0n) return this.slice(lower, type);
    if (!isOperation(upper, "slice")) return undefined;
    const [source] = upper.operands;
    if (valueOf(lower) === 0n && upper.low === 0 && sameType(source.type, type)) {
      return this.apply(type, "shl", source, this.constant(bits(7), BigInt(lower.type.width)));
    }
    const start = lower === source ? 0 : isOperation(lower, "slice") && lower.operands[0] === source ? lower.low : NaN;
    return start + lower.type.width === upper.low ? this.slice(source, type, start) : undefined;
  }

  /** Comparing bits that were only gathered for the comparison is an AND of them. */
  private equalled(a: Cell, value: bigint | undefined): Cell | undefined {
    if (value === undefined) return undefined;
    if (sameType(a.type, bit)) return value === 1n ? a : this.apply(bit, "not", a);
    const partEquals = (part: Cell, wanted: bigint): Cell =>
      this.apply(bit, "eq", part, this.constant(part.type, wanted));
    if (isOperation(a, "concat")) {
      const [upper, lower] = a.operands;
      return this.apply(bit, "and", partEquals(upper, value >> BigInt(lower.type.width)), partEquals(lower, value));
    }
    if (!isOperation(a, "slice") || a.low > 0) return undefined;
    const [source] = a.operands;
    if (!sameType(source.type, bits(source.type.width)) || source.type.width > a.type.width) return undefined;
    return value >> BigInt(source.type.width) === 0n ? partEquals(source, value) : this.level(false);
  }

  /** An OR of neighbouring bits is one comparison. */
  private eitherSet(a: Cell, b: Cell): Cell | undefined {
    const [first, second] = [a, b].map(fieldTested);
    if (!first || first.operands[0] !== second?.operands[0]) return undefined;
    const [lower, upper] = first.low < second.low ? [first, second] : [second, first];
    if (lower.low + lower.type.width !== upper.low) return undefined;
    const field = this.slice(first.operands[0], bits(lower.type.width + upper.type.width), lower.low);
    return this.apply(bit, "not", this.apply(bit, "eq", field, this.constant(field.type, 0n)));
  }

  private chosen(type: SignalType, select: Cell, whenHigh: Cell, whenLow: Cell): Cell | undefined {
    if (isOperation(select, "not")) return this.apply(type, "mux", select.operands[0], whenLow, whenHigh);
    if (sameType(type, bit) && whenHigh.kind === "constant" && whenLow.kind === "constant" && whenHigh !== whenLow) {
      return this.equalled(select, valueOf(whenHigh));
    }
    const [high, low] = [whenHigh, whenLow].map((arm, k) =>
      isOperation(arm, "mux") && arm.operands[0] === select ? arm.operands[1 + k] : arm,
    );
    return high !== whenHigh || low !== whenLow ? this.apply(type, "mux", select, high, low) : undefined;
  }
}
