import { grouped } from "../../../rtl-model/basics/numbers.js";
import type { Design } from "../../../rtl-model/design/design.js";

/** The design in a line. */
export function describeMachine({ pb, pr, pc, format, xBits, jBits, algorithm, overlap, clockMHz }: Design): string {
  const numbers = format === "fixed" ? `${xBits}-bit fixed point` : format;
  const traits = [
    numbers,
    jBits !== xBits && `${jBits}-bit J`,
    algorithm,
    overlap && "overlapped write-back",
    `${clockMHz} MHz`,
  ];
  return `${grouped(pb * pr * pc)} MACs (pb ${pb} × pr ${pr} × pc ${pc}), ${traits.filter(Boolean).join(", ")}`;
}
