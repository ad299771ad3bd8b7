/** Random feed-forward stand-ins for TE, its parts and the ramps. */
import { STOCK_MODULES } from "../../circuit/index.js";
import {
  bit,
  bits,
  defineModule,
  fixed,
  float16,
  float32,
  mux,
  portsOf,
  signed,
  vector,
} from "../../toolchain/hdl/index.js";
import { convert } from "../../circuit/common/arithmetic.js";
import { numbersFrom } from "../../toolchain/test-support/random-netlist.js";

const PULSES = ["valid_i", "written_back_i", "step_ends_i"];

/** Any signal as a number of the given type, with as many lanes. */
function as(signal, type) {
  const spread = signal.type.lanes === type.lanes ? signal : signal.lane(0).broadcast(type.lanes);
  const { kind, width } = spread.type;
  const number =
    kind === "float" || kind === "fixed"
      ? spread
      : spread
          .reinterpret(bits(width))
          .truncate(bits(Math.min(width, 20)))
          .extend(signed(21))
          .reinterpret(fixed(21, 18));
  if (type.kind === "bits") return number.reinterpret(bits(number.type.width)).truncate(type);
  const narrow =
    number.type.kind === "fixed" && number.type.width > 32
      ? number.saturate(fixed(32, Math.min(20, number.type.fraction)))
      : number;
  return convert(narrow, type);
}

/** Each makes a number like `a` from it and `b`, which has its type. */
const OPERATIONS = [
  (a, b) => convert(a.add(b), a.type),
  (a, b) => convert(a.sub(b), a.type),
  (a, b) => convert(a.mul(b), a.type),
  (a, b) => mux(a.lt(b), a, b),
  (a, b) => mux(b.isNegative(), convert(a.neg(), a.type), a),
  (a, b) => mux(a.abs().gt(1), b, a),
  (a) => as(a, vector(a.type.lanes, float16)).toFloat(),
  // These look at bits, and make subnormals and odd NaNs.
  (a, b) =>
    a
      .reinterpret(bits(a.type.width))
      .xor(b.reinterpret(bits(b.type.width)))
      .reinterpret(a.type),
  (a, b) => a.reinterpret(bits(a.type.width)).shr(b.slice(0, 3)).reinterpret(a.type),
  (a, b, { next }) => mux(b.isNegative().and(b.eq(0)), next(2), a),
  // These mix the lanes, or tell them apart.
  (a) => a.pickLanes(a.type.lanes, (lane) => (lane + 1) % a.type.lanes),
  (a, b, { m }) =>
    mux(
      m.constant(
        vector(a.type.lanes, bit),
        Array.from({ length: a.type.lanes }, (_, lane) => lane % 2),
      ),
      a,
      b,
    ),
  (a, b, { m, next, name }) => {
    const table = m.memory(name(), {
      word: vector(1, a.type),
      depth: 6,
      readLatency: next(3),
      init: [0.5, -1, 0.25, 1, -0.125].map((value) => (a.type.fraction < 3 ? Math.trunc(value) : value)),
    });
    const [entry, value] = m.align(table.read(b.lane(0).slice(1, 3)).broadcast(a.type.lanes), a);
    return convert(entry.add(value), a.type);
  },
];

/** The stock module with random logic on some of its inputs and outputs. */
export function randomStandIn(name, seed) {
  const stock = STOCK_MODULES[name];
  return defineModule(`random_${name}`, (m, design) => {
    let names = 0;
    const context = { m, next: numbersFrom(seed), name: () => `n${names++}` };
    const { next } = context;
    const ports = portsOf(stock, design);
    const inputs = Object.fromEntries(Object.entries(ports.inputs).map(([port, type]) => [port, m.input(port, type)]));
    // A run's first step must not read what Q_B holds.
    const isStale = (port) => port === "detuning_i" && "first_step_i" in inputs;
    const pool = Object.keys(inputs)
      .filter((port) => !PULSES.includes(port) && !isStale(port))
      .map((port) => inputs[port]);

    const disturbed = (signal) => {
      if (next(2) || !["float", "fixed"].includes(signal.type.kind)) return signal;
      let value = as(
        signal,
        vector(signal.type.lanes, signal.type.width > 24 && signal.type.kind === "fixed" ? fixed(24, 12) : signal.type),
      );
      for (let count = 1 + next(3); count > 0; count--) {
        const [a, b] = m.align(value, as(pool[next(pool.length)], value.type));
        value = as(OPERATIONS[next(OPERATIONS.length)](a, b, context), a.type).delay(next(2));
        if (inputs.valid_i && m.stageOf(value) > 0 && !next(3)) {
          value = m.register(context.name(), value, { enable: m.delayTo(m.stageOf(value), inputs.valid_i) });
        }
      }
      return pool[pool.push(as(value, signal.type)) - 1];
    };
    const given = Object.entries(inputs).map(([port, signal]) => [
      port,
      ports.inputs[port].steady || isStale(port) ? signal : disturbed(signal),
    ]);
    const inner =
      name === "chaos_ramp"
        ? linearRate(m, inputs, ports)
        : m.pipeline("inner", stock, design, Object.fromEntries(given));
    const outputs = Object.entries(inner).map(([key, signal]) => [key, disturbed(signal)]);
    const aligned = m.align(...outputs.map(([, signal]) => signal), ...(inputs.valid_i ? [inputs.valid_i] : []));
    return Object.fromEntries(
      outputs.map(([key], k) => [key, m.output(key.endsWith("_o") ? key : `${key}_o`, aligned[k])]),
    );
  });
}

/** The stock divider is not feed-forward. */
function linearRate(m, { step_i, slope_i }, { outputs }) {
  return { rate: as(step_i.toFloat(float32).mul(slope_i), outputs.rate_o), first_step: step_i.eq(0) };
}
