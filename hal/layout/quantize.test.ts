import fc from "fast-check";
import { expect, test } from "vitest";
import { createDesign } from "../../rtl-model/spec/design/design.js";
import { problemOf } from "../test-support/arbitraries.js";
import { storeProblem } from "./quantize.js";

const fixed = (jBits) => createDesign({ format: "fixed", jBits });

function symmetric(size, valueOf, fields = new Float32Array(size)) {
  const couplings = new Float32Array(size * size);
  for (let i = 0; i < size; i++) {
    for (let j = 0; j < i; j++) couplings[i * size + j] = couplings[j * size + i] = valueOf(i, j);
  }
  return { size, couplings, fields };
}

/** J as the machine understands it. */
function restored({ size, couplings, scale, bipolar }) {
  return Array.from(couplings, (code, k) => scale * (bipolar && k % (size + 1) ? 2 * code - 1 : code));
}

function relativeError(original, changed) {
  const norm = (values) => Math.sqrt(values.reduce((sum, value) => sum + value * value, 0));
  return norm(changed.map((value, k) => value - original[k])) / norm([...original]);
}

test("whole weights that fit the codes are held exactly, whatever their unit", () => {
  const cases = fc.tuple(fc.integer({ min: 2, max: 16 }), fc.double({ min: 1e-6, max: 1e6, noNaN: true }), fc.nat());
  fc.assert(
    fc.property(cases, ([jBits, unit, seed]) => {
      const most = 1 + (seed % (2 ** (jBits - 1) - 1));
      const problem = symmetric(9, (i, j) => unit * (((i * 7919 + j * j * 104729 + seed) % (2 * most + 1)) - most));
      const stored = storeProblem(fixed(jBits), problem);
      expect(stored.quantization.couplingError).toBe(0);
      expect(relativeError(problem.couplings, restored(stored)) || 0).toBeLessThan(1e-6);
      expect(stored.couplings.every((code) => Number.isInteger(code) && Math.abs(code) < 2 ** (jBits - 1))).toBe(true);
    }),
  );
});

test.for([
  ["a dense graph", (i, j) => ((i + j) % 5 ? -0.5 : 0), { scale: -0.5, bipolar: false }],
  ["a sparse ferromagnet", (i, j) => ((i + j) % 5 ? 0 : 3), { scale: 3, bipolar: false }],
  ["a ±1 glass", (i, j) => ((i * j) % 3 ? 2 : -2), { scale: 2, bipolar: true }],
])("one bit holds %s exactly", ([, valueOf, levels]) => {
  const problem = symmetric(12, valueOf);
  const stored = storeProblem(fixed(1), problem);
  expect(stored).toMatchObject({ ...levels, quantization: { couplingError: 0 } });
  expect(Float32Array.from(restored(stored), (value) => value + 0)).toEqual(problem.couplings);
});

test("the errors reported are those of the stored values, and fall with every bit", () => {
  const problem = problemOf(40);
  const designs = [1, 2, 3, 4, 6, 8, 12, 16].map(fixed);
  const errors = [...designs, createDesign({ format: "bf16" }), createDesign({ format: "fp16" })].map((design) => {
    const stored = storeProblem(design, problem);
    const fields = Array.from(stored.fields, (field) => -field * stored.scale);
    expect(stored.quantization.couplingError).toBeCloseTo(relativeError(problem.couplings, restored(stored)), 6);
    expect(stored.quantization.fieldError).toBeCloseTo(relativeError(problem.fields, fields), 6);
    return stored.quantization.couplingError;
  });
  expect(errors.slice(0, designs.length)).toEqual(errors.slice(0, designs.length).toSorted((a, b) => b - a));
  // On a uniform J, L even levels at their best leave 1 / L.
  [2, 3, 7, 15].forEach((levels, k) => expect(errors[k] * levels).toBeCloseTo(1, 0.9));
  expect(errors.at(-2) / errors.at(-1)).toBeCloseTo(8, -0.3);
});

test("a few large couplings are clipped rather than let the rest round to 0", () => {
  const problem = symmetric(60, (i, j) => (i === 1 ? 5.3 : ((i + j) % 2 ? 1 : -1) * (1 + i / 600)));
  expect(storeProblem(fixed(2), problem).quantization.couplingError).toBeLessThan(0.15);
});

test("a field beyond all that its row could weigh is clamped, and the error says so", () => {
  const stored = storeProblem(
    fixed(1),
    symmetric(2, () => 1, Float32Array.of(1e9, -0.25)),
  );
  expect([...stored.fields]).toEqual([-32768, 0.25]);
  expect(stored.quantization.fieldError).toBeGreaterThan(0.99);
});

test("what cannot be scaled is refused", () => {
  expect(() =>
    storeProblem(
      fixed(8),
      symmetric(2, () => Infinity),
    ),
  ).toThrow("must be finite");
});
