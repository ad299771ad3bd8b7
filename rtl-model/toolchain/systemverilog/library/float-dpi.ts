/** The C side of the float units' DPI form. */
import { GENERATED_NOTE } from "../text/syntax.js";
import { FLOAT_UNITS, type FloatUnit } from "./float-units.js";

export const DPI_FILE = "sbm_float_dpi.c";

function definition(unit: FloatUnit): string {
  const parameters = unit.operands.map((name) => `uint32_t ${name}`);
  const result = unit.to.width === 1 ? "uint8_t" : "uint32_t";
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

/* How far the exponent of a 16-bit float with so many fraction bits lies below float32's, in its place there. */
static inline uint32_t offset(int fraction) { return (128u - (1u << (14 - fraction))) << 23; }

static inline uint32_t widened(uint32_t code, int fraction) {
  uint32_t sign = (code & 0x8000u) << 16, size = code & 0x7fffu, infinity = 0x7fffu >> fraction << fraction;
  if (size >> fraction == 0) return sign;
  if (size >= infinity) return sign | 0x7f800000u | (size - infinity);
  return sign | ((size << (23 - fraction)) + offset(fraction));
}

static inline uint32_t narrowed(uint32_t word, int fraction) {
  uint32_t sign = word >> 31 << 15, size = word & 0x7fffffffu, infinity = 0x7fffu >> fraction << fraction;
  uint32_t normal = offset(fraction) + 0x800000u, step = 1u << (23 - fraction);
  if (size > 0x7f800000u) return infinity | 1u << (fraction - 1);
  if (size < normal) return size < normal - step ? sign : sign | 1u << fraction;
  size = (size - offset(fraction) + step / 2 - 1 + (size / step & 1)) / step;
  return sign | (size < infinity ? size : infinity);
}

#ifdef __cplusplus
extern "C" {
#endif
${FLOAT_UNITS.map(definition).join("\n")}
#ifdef __cplusplus
}
#endif
`;
}
