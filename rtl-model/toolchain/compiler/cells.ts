/**
 * The compiler's view of a circuit: cells without names or hierarchy. Making a cell folds constants, shares equal
 * cells and joins chains of delays. A cell's id is greater than its operands', so ids give an evaluation order.
 */
import { allOnes } from "../../support/basics/numbers.js";
import type { Memory } from "../netlist/netlist.js";
import { evaluateGather, evaluateOperation, isFloatOperation, type Operator, type Pick } from "../netlist/operators.js";
import { describeType, float32, isNarrowFloat, type SignalType, vector } from "../../support/numbers/types.js";
import { isUniform, type Lanes } from "../../support/numbers/values.js";
import type { LongRoutine } from "../wasm/long-arithmetic.js";

/** What state is clocked and reset by. */
export interface Timing {
  /** The index of its clock. */
  readonly clock: number;
  readonly reset: boolean;
}

export function sameTiming(a: Timing, b: Timing): boolean {
  return a.clock === b.clock && a.reset === b.reset;
}

type Parts =
  | { readonly kind: "constant"; readonly value: Lanes }
  | { readonly kind: "input" }
  /** Its next value is in `Program.registers`, which keeps cells free of loops. */
  | ({ readonly kind: "register"; readonly init: Lanes; readonly seldomChanges: boolean } & Timing)
  /** `history` is what comes out in the first cycles; its length is the delay. */
  | ({ readonly kind: "delay"; readonly history: readonly Lanes[] } & Timing)
  | { readonly kind: "operation"; readonly operator: Operator; readonly low: number }
  /** Gathers with equal picks have equal `wiring`. */
  | { readonly kind: "gather"; readonly picks: readonly Pick[]; readonly wiring: number }
  | { readonly kind: "read"; readonly memory: Memory }
  /** Long arithmetic on numbers of `digits` 32-bit lanes each. See split.ts. */
  | { readonly kind: "long"; readonly routine: LongRoutine; readonly digits: number }
  /** Its operand's value in storage of its own: with `everyCycle`, a new slot of a ring each time. */
  | { readonly kind: "copy"; readonly everyCycle: boolean };

export type Cell = Parts & {
  readonly id: number;
  readonly type: SignalType;
  readonly operands: readonly Cell[];
  /** Follows only from inputs and registers that seldom change, so its code may sleep. See sleep.ts. */
  readonly quasiStatic: boolean;
};
export type CellOf<Kind extends Cell["kind"]> = Extract<Cell, { kind: Kind }>;

/** Joining costs time in proportion to the joined length, once for each register in a chain. */
const LONGEST_JOINED_DELAY = 256;

export function isVector(cell: Cell): boolean {
  return cell.type.lanes > 1;
}

/** Whether code works the value out in each cycle. A vector read is only a pointer into its memory. */
export function isComputed(cell: Cell): boolean {
  return cell.kind === "read" ? !isVector(cell) : ["operation", "gather", "copy", "long"].includes(cell.kind);
}

/** The operands that a cell follows within one cycle. */
export function sameCycleOperands(cell: Cell): readonly Cell[] {
  return cell.kind === "delay" ? [] : cell.operands;
}

export class CellGraph {
  private count = 0;
  private readonly shared = new Map<string, Cell>();
  private readonly valuesByText = new Map<string, Lanes>();
  private readonly wirings = new Map<string, number>();
  private readonly identities = new Map<object, number>();

  /** The one array for this value, so that values can be compared by identity. */
  intern(value: Lanes): Lanes {
    if (this.identities.has(value)) return value;
    const text = isUniform(value) ? `${value.length} x ${value[0]}` : value.join();
    const interned = this.valuesByText.get(text) ?? value;
    this.valuesByText.set(text, interned);
    this.identityOf(interned);
    return interned;
  }

  input(type: SignalType): Cell {
    return this.fresh(type, [], { kind: "input" });
  }

  register(type: SignalType, init: Lanes, { clock, reset }: Timing, seldomChanges: boolean): CellOf<"register"> {
    return this.fresh(type, [], { kind: "register", init, clock, reset, seldomChanges }) as CellOf<"register">;
  }

  copy(source: Cell, everyCycle = false): Cell {
    return this.fresh(source.type, [source], { kind: "copy", everyCycle });
  }

  constant(type: SignalType, lanes: Lanes): Cell {
    const value = this.intern(lanes);
    return this.share(type, [], { kind: "constant", value }, this.identityOf(value));
  }

  read(type: SignalType, memory: Memory, address: Cell): Cell {
    return this.share(type, [address], { kind: "read", memory }, this.identityOf(memory));
  }

  operation(type: SignalType, operator: Operator, low: number, operands: readonly Cell[]): Cell {
    const values = constantValues(operands);
    if (values) return this.constant(type, evaluateOperation({ operator, type, low, operands }, values));
    if (isFloatOperation({ operator }) && isNarrowFloat(operands[0].type)) {
      return this.inFloat32(type, operator, operands);
    }
    return (
      simplify(operator, operands) ?? this.share(type, operands, { kind: "operation", operator, low }, operator + low)
    );
  }

  gather(type: SignalType, from: readonly Cell[], wanted: readonly Pick[]): Cell {
    const indexOf = new Map<Cell, number>();
    const picks = wanted.map((pick): Pick => {
      const direct = from[pick.operand];
      const { operand, lane } = direct.kind === "gather" ? direct.picks[pick.lane] : pick;
      const source = direct.kind === "gather" ? direct.operands[operand] : direct;
      if (!indexOf.has(source)) indexOf.set(source, indexOf.size);
      return { operand: indexOf.get(source)!, lane };
    });
    const operands = [...indexOf.keys()];
    const values = constantValues(operands);
    if (values) return this.constant(type, evaluateGather(picks, values));
    const unchanged = operands[0].type.lanes === type.lanes && picks.every((p, k) => p.operand === 0 && p.lane === k);
    if (unchanged) return operands[0];
    const text = picks.map((pick) => pick.lane * operands.length + pick.operand).join() + `/${operands.length}`;
    const wiring = this.wirings.get(text) ?? this.wirings.size;
    this.wirings.set(text, wiring);
    return this.share(type, operands, { kind: "gather", picks, wiring }, wiring);
  }

  long(type: SignalType, routine: LongRoutine, digits: number, operands: readonly Cell[]): Cell {
    return this.share(type, operands, { kind: "long", routine, digits }, routine + digits);
  }

  delay(source: Cell, firstOutputs: readonly Lanes[], timing: Timing): Cell {
    const { clock, reset } = timing;
    if (firstOutputs.length === 0) return source;
    const history = firstOutputs.map((value) => this.intern(value));
    if (source.kind === "constant" && history.every((value) => value === source.value)) return source;
    const joins = source.kind === "delay" && sameTiming(source, timing);
    if (joins && source.history.length + history.length <= LONGEST_JOINED_DELAY) {
      return this.delay(source.operands[0], [...history, ...source.history], timing);
    }
    const key = `${clock} ${reset} ${history.map((value) => this.identityOf(value)).join()}`;
    return this.share(source.type, [source], { kind: "delay", history, clock, reset }, key);
  }

  /** The same cell on other operands. */
  rebuild(cell: Cell, operands: readonly Cell[]): Cell {
    if (operands.every((operand, k) => operand === cell.operands[k])) return cell;
    switch (cell.kind) {
      case "operation":
        return this.operation(cell.type, cell.operator, cell.low, operands);
      case "gather":
        // Operands that are still distinct and neither wiring nor constant leave nothing to simplify.
        return new Set(operands).size === operands.length && operands.every(isOpaque)
          ? this.share(cell.type, operands, { kind: "gather", picks: cell.picks, wiring: cell.wiring }, cell.wiring)
          : this.gather(cell.type, operands, cell.picks);
      case "delay":
        return this.delay(operands[0], cell.history, cell);
      case "long":
        return this.long(cell.type, cell.routine, cell.digits, operands);
      case "read":
        return this.read(cell.type, cell.memory, operands[0]);
      default:
        return this.copy(operands[0]);
    }
  }

  /** Leaves conversions as the only code that knows narrow floats. */
  private inFloat32(type: SignalType, operator: Operator, operands: readonly Cell[]): Cell {
    const wide = vector(type.lanes, float32);
    const widened = operands.map((operand) => this.operation(wide, "fconvert", 0, [operand]));
    if (type.kind !== "float") return this.operation(type, operator, 0, widened);
    return this.operation(type, "fconvert", 0, [this.operation(wide, operator, 0, widened)]);
  }

  private identityOf(thing: object): number {
    if (!this.identities.has(thing)) this.identities.set(thing, this.identities.size);
    return this.identities.get(thing)!;
  }

  private fresh(type: SignalType, operands: readonly Cell[], parts: Parts): Cell {
    return { id: this.count++, type, operands, quasiStatic: isQuasiStatic(parts, type, operands), ...parts };
  }

  private share(type: SignalType, operands: readonly Cell[], parts: Parts, detail: string | number): Cell {
    const key = `${parts.kind} ${describeType(type)} ${operands.map((operand) => operand.id).join()} ${detail}`;
    const cell = this.shared.get(key) ?? this.fresh(type, operands, parts);
    this.shared.set(key, cell);
    return cell;
  }
}

function isQuasiStatic(parts: Parts, type: SignalType, operands: readonly Cell[]): boolean {
  if (parts.kind === "constant" || parts.kind === "input") return true;
  if (parts.kind === "register") return parts.seldomChanges;
  const isWiringOrLogic = parts.kind === "copy" ? !parts.everyCycle : parts.kind !== "delay" && parts.kind !== "read";
  return isWiringOrLogic && type.lanes === 1 && operands.every((operand) => operand.quasiStatic);
}

function isOpaque({ kind }: Cell): boolean {
  return kind !== "gather" && kind !== "constant";
}

function constantValues(cells: readonly Cell[]): Lanes[] | undefined {
  return cells.every((cell) => cell.kind === "constant") ? cells.map((cell) => cell.value) : undefined;
}

function isAll(cell: Cell, level: 0 | 1): boolean {
  const wanted = level === 0 ? 0n : allOnes(cell.type.width);
  return cell.kind === "constant" && cell.value.every((lane) => lane === wanted);
}

/** The operand that an operation always equals, if there is one. */
function simplify(operator: Operator, [a, b, c]: readonly Cell[]): Cell | undefined {
  if (operator === "mux") return isAll(a, 1) || b === c ? b : isAll(a, 0) ? c : undefined;
  if (operator !== "and" && operator !== "or") return undefined;
  const [decisive, neutral] = operator === "and" ? ([0, 1] as const) : ([1, 0] as const);
  if (isAll(a, decisive) || isAll(b, neutral)) return a;
  return isAll(b, decisive) || isAll(a, neutral) ? b : undefined;
}
