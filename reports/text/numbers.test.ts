import { expect, test } from "vitest";
import { amount, duration, percent } from "./numbers.js";

test("figures keep their whole digits and never round to nothing", () => {
  expect([1234567, 12345.6, 54.0249, 0.000012345, -0].map((value) => amount(value))).toEqual([
    "1,234,567",
    "12,346",
    "54.02",
    "1.23e-5",
    "0",
  ]);
  expect([percent(0.9183), duration(0.0125), duration(54), duration(2500)]).toEqual([
    "91.8%",
    "12.5 µs",
    "54 ms",
    "2.5 s",
  ]);
});
