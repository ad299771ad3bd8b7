/**
 * Splits lanes of more than 64 bits into 32-bit limbs, so that no later pass meets one. An input, a probe or a memory holds
 * a lane's limbs side by side, which is how `Probe.words` lays them out.
 */
import { range } from "../../support/basics/numbers.js";
import { isWide } from "../../support/numbers/types.js";
import { lanesToWords, wordsPerLane } from "../../support/numbers/values.js";
import type { Memory } from "../netlist/netlist.js";
import type { Cell, CellOf } from "./cells.js";
import { LIMB, LimbArithmetic, limbValues, packedType, type Split } from "./limbs.js";
import { liveCells, type Program } from "./program.js";

function splitMemory(memory: Memory): Memory {
  if (!isWide(memory.element)) return memory;
  const init = Array.from(lanesToWords(memory.element, memory.init), BigInt);
  return { ...memory, element: LIMB, size: memory.size * wordsPerLane(memory.element), init };
}

export function split(program: Program): Program {
  const { graph } = program;
  const states = program.registers.map(({ cell }) => cell);
  const cells = liveCells(program, states);
  if (![...cells.map(({ type }) => type), ...program.memories.map(({ element }) => element)].some(isWide)) {
    return program;
  }

  const memories = new Map(program.memories.map((memory) => [memory, splitMemory(memory)]));
  const splits = new Map<Cell, Split>();
  const limbsOf = (cell: Cell): readonly Cell[] => splits.get(cell)!.limbs;
  const arithmetic = ({ type }: Cell): LimbArithmetic => new LimbArithmetic(graph, type.lanes);
  const whole = (cell: Cell): Cell => (isWide(cell.type) ? arithmetic(cell).pack(limbsOf(cell)) : limbsOf(cell)[0]);

  const splitCell = (cell: Cell): readonly Cell[] => {
    const { type, operands } = cell;
    if (![cell, ...operands].some((one) => isWide(one.type))) return [graph.rebuild(cell, operands.map(whole))];
    const [limbs, each] = [arithmetic(cell), range(wordsPerLane(type))];
    switch (cell.kind) {
      case "constant":
        return each.map((k) => graph.constant(limbs.type, limbValues(cell.value, k)));
      case "input":
        return limbs.unpack(graph.input(packedType(type)));
      case "register":
        return each.map((k) => graph.register(limbs.type, limbValues(cell.init, k), cell, cell.seldomChanges));
      case "delay":
        return limbsOf(operands[0]).map((limb, k) =>
          graph.delay(
            limb,
            cell.history.map((value) => limbValues(value, k)),
            cell,
          ),
        );
      case "gather":
        return each.map((k) =>
          graph.gather(
            limbs.type,
            operands.map((operand) => limbsOf(operand)[k]),
            cell.picks,
          ),
        );
      case "read":
        return limbs.unpack(graph.read(packedType(type), memories.get(cell.memory)!, whole(operands[0])));
      default:
        return limbs.operation(
          cell as CellOf<"operation">,
          operands.map((operand) => splits.get(operand)!),
        );
    }
  };
  for (const cell of cells) splits.set(cell, { type: cell.type, limbs: splitCell(cell) });

  const registersOf = (cell: Cell): CellOf<"register">[] => limbsOf(cell) as CellOf<"register">[];
  return {
    ...program,
    memories: [...memories.values()],
    registers: program.registers.flatMap(({ cell, next, enable }) =>
      registersOf(cell).map((limb, k) => ({ cell: limb, next: limbsOf(next)[k], enable: whole(enable) })),
    ),
    clears: program.clears.flatMap(({ cell, active, value }) =>
      registersOf(cell).map((limb, k) => ({ cell: limb, active: whole(active), value: limbsOf(value)[k] })),
    ),
    writes: program.writes.map(({ memory, address, data, enable, mask, clock }) => ({
      memory: memories.get(memory)!,
      address: whole(address),
      data: whole(data),
      enable: whole(enable),
      mask: mask && arithmetic(mask).pack(limbsOf(data).map(() => whole(mask))),
      clock,
    })),
    checks: program.checks.map((check) => ({ ...check, condition: whole(check.condition), when: whole(check.when) })),
    observed: new Map([...program.observed].map(([node, cell]) => [node, whole(cell)])),
  };
}
