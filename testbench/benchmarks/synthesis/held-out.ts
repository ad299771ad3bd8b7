/**
 * No rule or constant was chosen or changed by looking at Yosys's or nextpnr's figures for these. One that is looked at
 * while a rule is changed belongs in studied.ts from then on. None is part of the card, whose figures have been studied.
 */
import { range } from "../../../rtl-model/support/basics/numbers.js";
import {
  bit,
  bits,
  concat,
  counter,
  firstOf,
  fixed,
  flag,
  float16,
  joinLanes,
  mux,
  select,
  type Signal,
  signed,
} from "../../../rtl-model/toolchain/hdl/index.js";
import { circuit, operator, type Subjects } from "./subjects.js";

const joined = ([first, second, ...rest]: Signal[]): Signal => concat(first, second, ...rest);

const alu = circuit((m) => {
  const [a, b] = [m.input("a_i", bits(24)), m.input("b_i", bits(24))];
  const less = a.lt(b).extend(bits(24));
  const results = [a.addWrap(b), a.subWrap(b), a.and(b), a.or(b), a.xor(b), less, a.shl(b.slice(0, 4)), b];
  return select(m.input("operation_i", bits(3)), results);
});

const spiMaster = circuit((m) => {
  const state = m.stateMachine("state", ["idle", "low", "high", "done"]);
  const tick = m.wire("tick", bit);
  const divider_q = counter(m, "divider_q", bits(8), { increment: state.is("idle").not(), clear: tick });
  tick.drive(divider_q.eq(m.input("period_i", bits(8))));
  const shifts = state.is("high").and(tick);
  const count_q = counter(m, "count_q", bits(5), { increment: shifts, clear: state.is("idle") });
  const data_q = m.register("data_q", bits(24));
  const shifted = concat(data_q.slice(0, 23), m.input("miso_i", bit));
  data_q.next(mux(shifts, shifted, m.input("data_i", bits(24))), shifts.or(state.is("idle")));
  state.transitions([
    ["idle", m.input("start_i", bit), "low"],
    ["low", tick, "high"],
    ["high", tick.and(count_q.eq(23)), "done"],
    ["high", tick, "low"],
    ["done", m.input("taken_i", bit), "idle"],
  ]);
  return concat(state.is("high"), state.is("done"), data_q);
});

const scrambler = circuit((m) => {
  const data_i = m.input("data_i", bits(32));
  const state_q = m.register("state_q", bits(23));
  let state: Signal = state_q;
  const scrambled = range(32).map((k) => {
    const next = data_i.bit(k).xor(state.bit(17)).xor(state.bit(22));
    state = concat(state.slice(0, 22), next);
    return next;
  });
  state_q.next(state, m.input("valid_i", bit));
  return joined(scrambled);
});

const hammingCorrector = circuit((m) => {
  const word_i = m.input("word_i", bits(31));
  const places = range(31).map((k) => k + 1);
  const parityOf = (level: number): Signal =>
    places
      .filter((place) => (place >> level) & 1)
      .map((place) => word_i.bit(place - 1))
      .reduce((a, b) => a.xor(b));
  const syndrome = joined(range(5).reverse().map(parityOf));
  const data = places.filter((place) => place & (place - 1));
  return joined(data.map((place) => word_i.bit(place - 1).xor(syndrome.eq(place))));
});

const normalizer = circuit((m) => {
  const word_i = m.input("word_i", bits(24));
  const choices = range(24).map((k) => [word_i.bit(23 - k), m.constant(bits(5), k)] as const);
  const zeros_q = m.register("zeros_q", firstOf(choices, m.constant(bits(5), 24)));
  return concat(zeros_q, word_i.delay(1).shl(zeros_q));
});

const sorter = circuit((m) => {
  const values = range(4).map((k) => m.input(`value${k}_i`, bits(10)));
  const order = (low: number, high: number): void => {
    const [a, b] = [values[low], values[high]];
    [values[low], values[high]] = [mux(a.lt(b), a, b).delay(1), mux(a.lt(b), b, a).delay(1)];
  };
  order(0, 1);
  order(2, 3);
  order(0, 2);
  order(1, 3);
  order(1, 2);
  return joined(values);
});

const timer = circuit((m) => {
  const [address_i, data_i] = [m.input("address_i", bits(8)), m.input("data_i", bits(16))];
  const write_i = m.input("write_i", bit);
  const writes = (address: number): Signal => write_i.and(address_i.eq(address));
  const [period_q, duty_q, control_q] = ["period_q", "duty_q", "control_q"].map((name, k) =>
    m.register(name, data_i, { enable: writes(0x40 + 4 * k) }),
  );
  const wraps = m.wire("wraps", bit);
  const count_q = counter(m, "count_q", bits(16), { increment: control_q.bit(0), clear: wraps });
  wraps.drive(count_q.eq(period_q));
  const pending_q = flag(m, "pending_q", { set: wraps, clear: writes(0x50) });
  const readable = [period_q, duty_q, control_q, count_q].map((word, k) => [address_i.eq(0x40 + 4 * k), word] as const);
  return concat(pending_q, count_q.lt(duty_q), firstOf(readable, m.constant(bits(16), 0)));
});

const crossbar = circuit((m) => {
  const words = range(6).map((k) => m.input(`word${k}_i`, bits(9)));
  const outputs = range(4).map((k) =>
    words.map((word, from) => mux(m.input(`grant${k}_${from}_i`, bit), word, 0)).reduce((a, b) => a.or(b)),
  );
  return joined(outputs).delay(1);
});

const cordic = circuit((m) => {
  let [x, y, angle] = ["x_i", "y_i", "angle_i"].map((name) => m.input(name, signed(14)));
  [2048, 1209, 639].forEach((step, k) => {
    const back = angle.isNegative();
    [x, y, angle] = [
      mux(back, x.addWrap(y.shr(k)), x.subWrap(y.shr(k))).delay(1),
      mux(back, y.subWrap(x.shr(k)), y.addWrap(x.shr(k))).delay(1),
      mux(back, angle.addWrap(step), angle.subWrap(step)).delay(1),
    ];
  });
  return joinLanes(x, y, angle);
});

const decimalCounter = circuit((m) => {
  let carries = m.input("count_i", bit);
  const segments = [0x3f, 0x06, 0x5b, 0x4f, 0x66, 0x6d, 0x7d, 0x07, 0x7f, 0x6f];
  const digits = range(6).map((k) => {
    const digit_q = m.register(`digit${k}_q`, bits(4));
    digit_q.next(mux(digit_q.eq(9), 0, digit_q.addWrap(1)), carries);
    carries = carries.and(digit_q.eq(9));
    const shapes = segments.map((shape, value) => [digit_q.eq(value), m.constant(bits(7), shape)] as const);
    return firstOf(shapes, m.constant(bits(7), 0));
  });
  return joined(digits);
});

const tagMatch = circuit((m) => {
  const [tag_i, way_i, fill_i] = [m.input("tag_i", bits(14)), m.input("way_i", bits(3)), m.input("fill_i", bit)];
  const hits = range(8).map((way) => {
    const fills = fill_i.and(way_i.eq(way));
    const tag_q = m.register(`tag${way}_q`, tag_i, { enable: fills, reset: false });
    const valid_q = m.register(`valid${way}_q`, m.constant(bit, 1), { enable: fills });
    return [valid_q.and(tag_q.eq(tag_i)), m.constant(bits(4), way)] as const;
  });
  return firstOf(hits, m.constant(bits(4), 8));
});

const movingSum = circuit((m) => {
  const sample_i = m.input("sample_i", signed(12));
  const at_q = counter(m, "at_q", bits(8), { increment: m.constant(bit, 1) });
  const past = m.memory("past", { word: signed(12), depth: 256, readLatency: 1 });
  past.write(at_q, sample_i, m.constant(bit, 1));
  const change_q = m.register("change_q", sample_i.sub(past.read(at_q.addWrap(2))));
  const sum_q = m.register("sum_q", signed(20));
  return sum_q.next(sum_q.addWrap(change_q.extend(signed(20))));
});

const gain = circuit((m) => {
  const product = m.input("sample_i", fixed(12, 10)).mul(m.input("gain_i", fixed(10, 6)));
  return product.delay(1).round(10).saturate(fixed(12, 10));
});

const serialDivider = circuit((m) => {
  const [load_i, divisor_i] = [m.input("load_i", bit), m.input("divisor_i", bits(16))];
  const [rest_q, quotient_q] = [m.register("rest_q", bits(16)), m.register("quotient_q", bits(16))];
  const trial = concat(rest_q, quotient_q.bit(15));
  const goes = trial.ge(divisor_i.extend(bits(17)));
  rest_q.next(mux(load_i, 0, mux(goes, trial.subWrap(divisor_i.extend(bits(17))), trial).slice(0, 16)));
  quotient_q.next(mux(load_i, m.input("dividend_i", bits(16)), concat(quotient_q.slice(0, 15), goes)));
  return concat(rest_q, quotient_q);
});

const byteAligner = circuit((m) => {
  const [word_i, offset_i] = [m.input("word_i", bits(64)), m.input("offset_i", bits(3))];
  const both = concat(word_i, m.register("last_q", word_i, { enable: m.input("valid_i", bit) }));
  const windows = range(8).map((k) => both.slice(8 * k, 64));
  return select(offset_i, windows);
});

export const HELD_OUT: Subjects = {
  "24-bit ALU": alu,
  "SPI master": spiMaster,
  scrambler,
  "Hamming corrector": hammingCorrector,
  normalizer,
  "sorting network": sorter,
  "timer with registers": timer,
  "6 x 4 crossbar": crossbar,
  "three CORDIC stages": cordic,
  "decimal display": decimalCounter,
  "8-way tag match": tagMatch,
  "moving sum in RAM": movingSum,
  "gain, rounded and saturated": gain,
  "serial divider": serialDivider,
  "byte aligner": byteAligner,
  "fp16 maximum": operator(float16, (a, b) => mux(a.lt(b), b, a)),
};
