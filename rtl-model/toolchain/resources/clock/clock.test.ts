import { expect, test } from "vitest";
import { bit, bits, defineModule, float32, vector } from "../../../index.js";
import { loadDevice } from "../devices/load.js";
import { reportOn } from "../test-support/circuits.js";

const { delays, floats } = loadDevice("stratix10-sx2800");
const { registerNs, floorNs, lutNs, carryBitNs, blockRamNs, crossingNs } = delays;
const multiplyNs = floats.fp32.multiply.delayNs;
const delayOf = (body, options?) => reportOn(body, options).clock.delayNs;
const times = (input, a = input(float32)) => a.mul(input(float32));

test("an operator is spread over the stages after it, down to the device's floor", () => {
  const periods = [1, 2, 3, 32].map((stages) => delayOf((input) => times(input).delay(stages)));
  expect(periods).toEqual([...[1, 2, 3].map((stages) => registerNs + multiplyNs / stages), floorNs]);
});

test("the path gives each hop's own line, and a clock beyond it a warning", () => {
  const body = (input, m) => {
    const a_q = m.register("a_q", input(float32));
    const square = m.wire("square", a_q.mul(a_q));
    return m.register("cube_q", square.mul(a_q));
  };
  const { path, plausibleMHz, warning } = reportOn(body, { clockMHz: 96 }).clock;
  expect(path.map(({ signal, delayNs }) => [signal, delayNs])).toEqual([
    ["a_q", registerNs],
    ["square", multiplyNs],
    ["top", multiplyNs],
    ["cube_q", 0],
  ]);
  const lines = path.map(({ source }) => Number(/clock\.test\.ts:(\d+)$/.exec(source)![1]));
  expect(lines.map((line) => line - lines[0])).toEqual([0, 1, 2, 2]);
  expect(plausibleMHz).toBe(95);
  expect(warning).toMatch(/96 MHz is implausible.*path to cube_q takes 10.50 ns/);
  expect(reportOn(body, { clockMHz: 95 }).clock.warning).toBeNull();
});

test("logic in another module is not spread, and not timed if that module is multicycle", () => {
  const Square = defineModule("square", (m, _, a = m.input("a", float32)) => ({ y: m.output("y", a.mul(a)) }));
  const body = (input, m) => m.instance("square", Square, undefined, { a: input(float32) }).y.delay(4);
  expect(delayOf(body)).toBe(registerNs + multiplyNs);
  expect(delayOf(body, { multicycle: ["square"] })).toBe(floorNs);
  expect(() => delayOf(body, { multicycle: ["sqare"] })).toThrow('no module "sqare"; did you mean square?');
});

test("a block RAM without its output register adds its access time to what follows", () => {
  const body = (readLatency) => (input, m) => {
    const store = m.memory("store", { word: float32, depth: 512, readLatency });
    store.write(input(bits(9)), input(float32), input(bit));
    return times(input, store.read(input(bits(9)))).delay(1);
  };
  expect([delayOf(body(1)), delayOf(body(2))]).toEqual([registerNs + blockRamNs + multiplyNs, registerNs + multiplyNs]);
});

test("adders in a row overlap their carries, unless the high bits of one feed the low bits of the next", () => {
  const word = (input) => input(bits(64));
  const body = (shift) => (input) => word(input).addWrap(word(input)).shr(shift).addWrap(word(input));
  expect(delayOf(body(0))).toBeCloseTo(registerNs + 2 * lutNs + 64 * carryBitNs);
  expect(delayOf(body(32))).toBeCloseTo(registerNs + 2 * lutNs + 128 * carryBitNs);
});

test("a wire to large modules takes time, which the stages before it share", () => {
  const quarter = vector(5760 / 4, float32);
  const Unit = defineModule("unit", (m) => ({
    y: m.output("y", m.input("x", float32).broadcast(quarter.lanes).mul(m.input("j", quarter)).delay(1)),
  }));
  const body = (units, stages) => (input, m) => {
    const x = m.register("x_q", input(float32)).delay(stages);
    return Array.from({ length: units }, (_, k) => m.instance(`unit${k}`, Unit, undefined, { x, j: input(quarter) }).y);
  };
  const wireNs = (units, stages) => delayOf(body(units, stages)) - registerNs - multiplyNs;
  expect(wireNs(1, 0)).toBe(0);
  expect(wireNs(2, 0)).toBeCloseTo(crossingNs / 2);
  expect(wireNs(2, 4)).toBeCloseTo(crossingNs / 2 / 5);
});

test("countResources refuses an unknown option, device or clock", () => {
  const report = (options) => () => reportOn((input) => times(input), options);
  expect(report({ clockMhz: 100 })).toThrow("did you mean clockMHz?");
  expect(report({ clockMHz: -1 })).toThrow("clockMHz must be a number from 1");
  expect(report({ device: "alveo-u25" })).toThrow("did you mean alveo-u250?");
});
