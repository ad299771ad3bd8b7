/** Conversions of single floats, as functions from bits to bits. */
import { bfloat16, describeType, float16, float32, type SignalType } from "../../support/numbers/types.js";
import { ANY_FLOAT } from "./floats.js";
import { SimdWriter } from "./simd-writer.js";

export function conversionFunction(from: SignalType, to: SignalType): string {
  return `$${describeType({ ...from, lanes: 1 })}_to_${describeType({ ...to, lanes: 1 })}`;
}

function definition(from: SignalType, to: SignalType): string {
  // One load never calls for a pin, so there is no sink.
  const writer = new SimdWriter("");
  const { code } = writer.exact(writer.converted(writer.load("(i32x4.splat (local.get $a))", ANY_FLOAT), from, to));
  return `(func ${conversionFunction(from, to)} (param $a i32) (result i32) ${writer.declarations}
    ${writer.lines.join("\n")}
    (i32x4.extract_lane 0 ${code}))`;
}

export const CONVERSION_FUNCTIONS = [float16, bfloat16]
  .flatMap((type) => [definition(type, float32), definition(float32, type)])
  .join("\n");
