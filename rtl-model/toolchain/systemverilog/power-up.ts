import type { EmittedDesign } from "./emit.js";
import { literal } from "./text/syntax.js";

/**
 * A flip-flop heeds the level of its asynchronous reset, but a simulator only its edge, and at power-up there is none.
 * So a bench that has these statements raises `wake` once, after the first stimulus.
 */
export function resetsAtPowerUp(design: EmittedDesign, instance: string): string[] {
  return [...design.clears].flatMap(([register, net]) => {
    const { activeLow, value } = register.asyncReset!;
    if (String(value) === String(register.init)) return [];
    const clear = `${instance}.${design.nameOf(register)} <= ${literal(register.type, value)};`;
    return [`always @(posedge wake) if (${activeLow ? "!" : ""}${instance}.${net}) ${clear}`];
  });
}
