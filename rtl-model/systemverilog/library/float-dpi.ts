/** The C side of the float units' DPI form. */
import { GENERATED_NOTE } from "../text/syntax.js";
import { FLOAT_UNITS, type FloatUnit, operandNames } from "./float-units.js";

export const DPI_FILE = "sbm_fp32_dpi.c";

function definition(unit: FloatUnit): string {
  const parameters = operandNames(unit).map((name) => `uint32_t ${name}`);
  const result = unit.kind === "comparison" ? "uint8_t" : "uint32_t";
  return `${result} ${unit.name}_dpi(${parameters.join(", ")}) { return ${unit.c}; }`;
}

export function dpiSource(): string {
  return `\
/* The float operators behind the DPI imports. Compile as C or C++, without -ffast-math. ${GENERATED_NOTE} */
#include <stdint.h>
#include <string.h>

static inline uint32_t flush(uint32_t word) { return (word & 0x7f800000u) ? word : word & 0x80000000u; }

static inline float operand(uint32_t word) {
  float value;
  word = flush(word);
  memcpy(&value, &word, sizeof value);
  return value;
}

static inline uint32_t result(float value) {
  uint32_t word;
  memcpy(&word, &value, sizeof word);
  return value != value ? 0x7fc00000u : flush(word);
}

#ifdef __cplusplus
extern "C" {
#endif
${Object.values(FLOAT_UNITS).map(definition).join("\n")}
#ifdef __cplusplus
}
#endif
`;
}
