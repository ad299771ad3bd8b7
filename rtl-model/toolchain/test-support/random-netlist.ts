/** Random circuits and stimuli for testing that back ends agree. A recipe is plain data, so fast-check can shrink it. */
import fc from "fast-check";
import {
  bfloat16,
  bit,
  bits,
  clockDomain,
  concat,
  defineModule,
  elaborate,
  fixed,
  float16,
  float32,
  joinLanes,
  mux,
  signed,
  vector,
} from "../hdl/index.js";
import { floatToCode, infinityCode, quietNaNCode } from "../../support/numbers/floats.js";
import { exponentBias, sameElement, sameType } from "../../support/numbers/types.js";
import { decodeLane } from "../../support/numbers/values.js";

const FLOATS = [float32, float32, float32, float16, bfloat16];
const INTEGERS = [
  bit,
  bits(3),
  bits(16),
  bits(32),
  bits(40),
  bits(64),
  signed(1),
  signed(7),
  signed(32),
  signed(45),
  signed(64),
  fixed(12, 6),
  fixed(9, 11),
];
const ELEMENTS = [...FLOATS, ...INTEGERS];
const WIDE = [bits(65), signed(65), bits(96), signed(100), bits(128), signed(200)];
const CLOCKS = [
  clockDomain("slow", { ratio: 3 / 7 }),
  clockDomain("fast", { ratio: 2.5, phase: 0.25 }),
  clockDomain("late", { ratio: 1, phase: 0.5 }),
  clockDomain("twice", { ratio: 2 }),
];
const LANES = [1, 1, 2, 3, 4, 7, 8, 16];

/** A small deterministic generator: `next(n)` is below n. */
export function numbersFrom(seed) {
  let state = seed >>> 0;
  return (below = 2 ** 32) => {
    state = (state + 0x9e3779b9) >>> 0;
    let mixed = Math.imul(state ^ (state >>> 16), 0x21f0aaad);
    mixed = Math.imul(mixed ^ (mixed >>> 15), 0x735a2d97);
    return ((mixed ^ (mixed >>> 15)) >>> 0) % below;
  };
}

/** The bits of positive floats at the edges of the format and of the compiler's short cuts. */
function specialFloats(type) {
  const [normal, infinity, step, bias] = [
    2 ** type.fraction,
    infinityCode(type),
    2 ** -type.fraction,
    exponentBias(type),
  ];
  const roots = [(1 - bias) / 2, -(bias + 1) / 2, (bias + 1) / 2].map((exponent) => 2 ** exponent);
  return [
    ...[0, 1, normal - 1, normal, normal + 1, 2 * normal - 1, infinity - 1, infinity, infinity + 1],
    ...[quietNaNCode(type), infinity + normal - 1],
    ...[1, 1 + step, 1 - step / 2, 0.5, step / 2, 2 ** -51, 2 ** -52, 2 ** -75, ...roots].map((value) =>
      floatToCode(type, value),
    ),
  ];
}

/** Bits for one lane, rich in edge cases unless `tame`, when floats are ordinary numbers and zeros. */
export function randomLane(type, next, tame = false) {
  if (type.kind === "float") {
    const sign = 2 ** (type.width - 1);
    const ordinary = floatToCode(type, (next(2 ** 24) / 2 ** 22) * (next(5) ? 1 : 0));
    const specials = tame ? [] : specialFloats(type);
    const size = tame
      ? ordinary
      : [specials[next(specials.length)], next(sign), next(2 ** (type.fraction + 2)), ordinary][next(4)];
    return BigInt(size + next(2) * sign);
  }
  let any = (BigInt(next()) << 32n) | BigInt(next());
  // Words of all ones or all zeros carry a long way.
  for (let width = 64; width < type.width; width += 32) any = (any << 32n) | BigInt([next(), 0, 2 ** 32 - 1][next(3)]);
  const top = 1n << BigInt(type.width - 1);
  return BigInt.asUintN(
    type.width,
    type.width === 1 ? any : [any, any, BigInt(next(70)), -1n, top, top - 1n, 0n][next(7)],
  );
}

class RandomCircuit {
  pool = [];
  finishers = [];
  names = 0;

  constructor(m) {
    this.m = m;
  }

  name(stem) {
    return `${stem}${this.names++}`;
  }

  oneOf(list) {
    return list[this.next(list.length)];
  }

  type() {
    return vector(this.oneOf(LANES), this.oneOf(ELEMENTS));
  }

  value(type) {
    if (type.kind !== "fixed" && this.next(3) === 0) return 0;
    return Array.from({ length: type.lanes }, () => decodeLane(type, randomLane(type, this.next)));
  }

  /** Mostly a recent signal, so that circuits grow deep. */
  find(suits, otherwise) {
    const found = this.pool.filter((signal) => suits(signal.type));
    if (found.length > 0 && this.next(6) > 0) return this.oneOf(this.next(3) ? found.slice(-3) : found);
    const input = this.m.input(this.name("in"), otherwise);
    this.pool.push(input);
    return input;
  }

  any() {
    return this.find(() => true, this.type());
  }

  integer() {
    return this.find((type) => type.kind !== "float", vector(this.oneOf(LANES), signed(7)));
  }

  float() {
    return this.find((type) => type.kind === "float", vector(this.oneOf(LANES), this.oneOf(FLOATS)));
  }

  like(type) {
    return this.next(8) ? this.find((other) => sameType(other, type), type) : this.m.constant(type, this.value(type));
  }

  state(type) {
    return { init: this.value(type), reset: this.next(3) === 0 };
  }

  /** A memory of two wide words. Its floats are mostly short. */
  weights(element, lanes) {
    const odd = this.oneOf([0.5, 0.5, 0.1, 2 ** -100]);
    const float = (k) => (k === 5 ? odd : this.next(64) / 8 - 4);
    const value = (k) => (element.kind === "float" ? float(k) : decodeLane(element, randomLane(element, this.next)));
    const init = Array.from({ length: this.next(2) * 1.5 * lanes }, (_, k) => value(k));
    const store = this.m.memory(this.name("weights"), { word: vector(lanes, element), depth: 2, readLatency: 1, init });
    const written = this.like(vector(this.oneOf([1, 4, 16]), element));
    const shortened = () => written.reinterpret(bits(32)).and(0xffff0000).reinterpret(float32);
    store.write(this.like(bits(3)), element === float32 && this.next(3) ? shortened() : written, this.like(bit));
    return store;
  }

  steps = {
    floatArithmetic: (a = this.float()) => a[this.oneOf(["add", "sub", "mul"])](this.like(a.type)),
    floatSign: (a = this.float()) => a[this.oneOf(["neg", "abs", "isNegative"])](),
    wrapping: (a = this.integer()) => a[this.oneOf(["addWrap", "subWrap", "and", "or", "xor"])](this.like(a.type)),
    growing: (a = this.integer()) =>
      a.type.width > 32 || a.type.fraction > 32 ? a.not() : a[this.oneOf(["add", "sub", "mul"])](this.like(a.type)),
    logic: () => this.like(bit)[this.oneOf(["and", "or", "not"])](this.like(bit)),
    compare: (a = this.any()) => a[this.oneOf(["eq", "ne", "lt", "le", "gt", "ge"])](this.like(a.type)),
    shift: (a = this.integer()) =>
      a[this.oneOf(["shl", "shr"])](
        this.next(2) ? this.next(66) : this.like(vector(a.type.lanes, this.oneOf([bits(3), bits(7), bits(40)]))),
      ),
    slice: (a = this.any(), low = this.next(a.type.width)) => a.slice(low, 1 + this.next(a.type.width - low)),
    concat: (a = this.any(), b = this.like(vector(a.type.lanes, this.oneOf(ELEMENTS)))) =>
      a.type.width + b.type.width > 64 ? b : concat(a, b),
    convert: (a = this.integer()) => a[this.oneOf(["truncate", "saturate"])](this.oneOf(INTEGERS)),
    toFloat: (a = this.integer(), to = this.oneOf(FLOATS)) =>
      a.type.width === to.width && this.next(2) ? a.reinterpret(to) : a.type.width > 32 ? a.not() : a.toFloat(to),
    fromFloat: (a = this.float(), to = this.oneOf(ELEMENTS.filter(({ width }) => width <= 32))) =>
      to.kind === "float" ? a.toFloat(to) : a.toFixed(to),
    mux: (a = this.any()) => mux(this.like(vector(this.next(3) ? 1 : a.type.lanes, bit)), a, this.like(a.type)),
    shuffle: (a = this.any()) => a.pickLanes(this.oneOf(LANES), () => this.next(a.type.lanes)),
    join: (a = this.any(), b = this.find((type) => sameElement(type, a.type), a.type)) =>
      a.type.lanes + b.type.lanes > 40 ? a.lanes(1, 4 - this.next(2)) : joinLanes(a, b),
    delay: (a = this.any()) => a.delay(1 + this.next(4), this.state(a.type)),
    register: (a = this.any()) =>
      this.m.register(this.name("q"), a, { ...this.state(a.type), enable: this.next(3) ? this.like(bit) : undefined }),
    feedback: (type = this.any().type) => {
      const wire = this.m.wire(this.name("loop"), type);
      this.finishers.push(() => wire.drive(this.like(type).delay(1 + this.next(3), this.state(type))));
      return wire;
    },
    /** Two delayed stages whose result is kept under a delayed valid bit: what retiming and guards look for. */
    pipeline: (a = this.any(), [early, late] = [1 + this.next(3), this.next(3)]) => {
      const combine = (x, y) => (x.type.kind === "float" ? x.mul(y) : x.addWrap(y));
      const hold = (x, cycles) => x.delay(cycles, { init: this.value(x.type) });
      const result = hold(combine(hold(a, early), hold(this.like(a.type), 1 + this.next(3))), late);
      const valid = this.like(bit)
        .delay(1 + this.next(3), this.state(bit))
        .delay(this.next(5), this.state(bit));
      const enable = this.oneOf([valid, valid.not(), valid.and(this.like(bit)), valid.or(this.like(bit).delay(4))]);
      return this.m.register(this.name("q"), result, { enable });
    },
    /** Large enough for every version of a kernel, on memories that are interleaved, packed and converted. */
    dotProducts: () => {
      const [rows, columns] = [this.oneOf([3, 8, 8]), this.oneOf([16, 16, 64])];
      const stored = this.oneOf([...FLOATS, bit, signed(7), bits(16), fixed(12, 6)]);
      const inFloats = stored.kind === "float" || this.next(3) === 0;
      const address = this.like(this.oneOf([bit, bit, bits(3)]));
      const x = this.like(vector(4, inFloats ? float32 : stored)).delay(this.next(3));
      const spread = (four) => four.pickLanes(rows * columns, (lane) => Math.floor(lane / rows) % 4);
      const multiply = this.oneOf([
        (weights) => weights.mul(spread(x)),
        (weights) => weights.mul(spread(x).add(spread(x.delay(1)))),
        (weights) => mux(spread(x).eq(0), 0, mux(spread(x).bit(0), weights.neg(), inFloats ? weights : weights.sub(0))),
        (weights) => mux(weights.bit(x.type.width - 1), spread(x).neg(), spread(x.sub(0))),
      ]);
      const results = [0, 1].map(() => {
        const weights = this.weights(stored, rows * columns).read(address);
        let sums = multiply(inFloats ? weights.toFloat() : weights);
        while (sums.type.lanes > rows) {
          const late = sums.delay(1);
          const half = (second) =>
            late.pickLanes(late.type.lanes / 2, (k) => k + rows * (Math.floor(k / rows) + second));
          sums = half(0).add(half(1));
        }
        return sums;
      });
      return this.m.output(this.name("out"), joinLanes(...results.map((sums) => sums.delay(1, { reset: true }))));
    },
    memory: (word = this.any().type, readLatency = this.next(3)) => {
      const collision = readLatency > 0 && this.next(2) ? "new" : "old";
      const store = this.m.memory(this.name("ram"), {
        word,
        depth: 2 * (1 + this.next(3)),
        readLatency,
        collision,
        init: this.next(2) ? [] : [this.value(word)].flat(),
      });
      const lanes = () => this.oneOf([word.lanes, word.lanes, 1, 2 * word.lanes]);
      const address = () => this.like(this.oneOf([bit, bits(3)]));
      for (let port = this.next(3); port >= 0; port--) {
        this.finishers.push(() => store.write(address(), this.like(vector(lanes(), word)), this.like(bit)));
      }
      return store.read(address(), lanes());
    },
    cover: (a = this.like(bit)) => {
      this.m.cover(this.name("cover"), a, { when: this.like(bit) });
      return a;
    },
    widen: (a = this.integer()) => a.truncate(this.oneOf(WIDE)),
    wide: (type = vector(this.oneOf([1, 1, 2, 3]), this.oneOf(WIDE)), [a, b] = [this.like(type), this.like(type)]) =>
      this.oneOf([
        () => a[this.oneOf(["add", "sub", "mul"])](b),
        () => concat(a, b),
        () => a.shl(this.like(vector(type.lanes, bits(8)))),
        () => a.shr(this.like(vector(type.lanes, this.oneOf([bits(8), bits(96)])))),
      ])(),
    widest: (a = this.like(bits(4096))) =>
      a[this.oneOf(["addWrap", "subWrap", "xor"])](a.shr(this.like(bits(13)))).slice(this.next(4000), 70),
    divide: (
      type = vector(this.oneOf(LANES), this.oneOf([...INTEGERS, ...WIDE].filter(({ kind }) => kind !== "fixed"))),
    ) => this.like(type)[this.oneOf(["div", "rem"])](this.like(type).shr(this.next(type.width))),
    laneEnables: (word = vector(this.oneOf([2, 4, 7]), this.oneOf([...ELEMENTS, bits(96)]))) => {
      const store = this.m.memory(this.name("ram"), { word, depth: 3, readLatency: this.next(2) });
      this.finishers.push(() => store.write(this.like(bits(3)), this.like(word), this.like(vector(word.lanes, bit))));
      return store.read(this.like(bit));
    },
    /** No gates come before the reset, as their glitches would reach it in an event-driven simulator. */
    asyncReset: (a = this.any(), [init, source] = [this.value(a.type), this.next(3)]) => {
      const { m } = this;
      const asyncReset = [
        () => m.reset,
        () => m.input(this.name("arst"), bit),
        () => m.register(this.name("arst_q"), this.like(bit).and(this.like(bit))),
      ][source]();
      // A level that is active from power-up makes no event there, so such a register starts as it is reset.
      const resetTo = source === 0 ? this.value(a.type) : init;
      const enable = this.next(2) ? this.like(bit) : undefined;
      return m.register(this.name("q"), a, {
        init,
        enable,
        asyncReset,
        resetTo,
        activeLow: source > 0 && !this.next(2),
      });
    },
    /** Registers and wires set by nested `if` and `case` statements on shared conditions, as synthesis leaves them. */
    process: (type = this.oneOf([bit, bits(3), bits(32), signed(45)])) => {
      const selectors = [this.like(bits(3)), this.like(bits(3))];
      const conditions = [this.like(bit), this.like(bit), selectors[0].eq(1)];
      const registers = [0, 1, 2].map(() => this.m.register(this.name("q"), type, this.state(type)));
      const known = [...registers, this.like(type), this.m.constant(type, this.value(type))];
      const statement = (held, depth) => {
        const inner = () => statement(held, depth - 1);
        const condition = () => this.oneOf(conditions);
        if (depth === 0 || this.next(4) === 0) {
          return this.oneOf([held, this.oneOf(known), this.oneOf(known).addWrap(this.oneOf(known))]);
        }
        if (this.next(2)) {
          return mux(
            this.oneOf([condition(), condition().not(), condition().and(condition()), condition().or(condition())]),
            inner(),
            inner(),
          );
        }
        const selector = this.oneOf(selectors);
        const label = () => selector.eq(this.next(8));
        let chain = inner();
        for (let k = this.next(6); k >= 0; k--) {
          chain = mux(this.next(3) ? label() : label().or(label()), inner(), chain);
        }
        return chain;
      };
      known.push(statement(known.at(-1), 2));
      conditions.push(known.at(-1).bit(0));
      for (const register of registers) {
        register.next(statement(register, 3), this.next(2) ? undefined : this.oneOf(conditions));
      }
      return registers.reduce((a, b) => a.xor(b));
    },
    /** Parts of a concatenation, put together again and compared. */
    rewire: (
      a = this.like(this.oneOf([bits(32), bits(64), bits(3), signed(7)])),
      cut = 1 + this.next(a.type.width - 1),
    ) => {
      const [lower, upper] = [a.slice(0, cut), a.slice(cut, a.type.width - cut)];
      const parts = [lower, upper, this.like(bit), this.m.constant(bits(2), this.next(2))];
      const joined = this.oneOf([
        concat(lower, upper),
        concat(upper, lower),
        concat(this.oneOf(parts), this.oneOf(parts)),
      ]);
      const low = this.next(joined.type.width);
      const shifted = concat(lower, this.m.constant(upper.type, 0));
      const anySet = lower.ne(0).or(a.bit(this.oneOf([cut, cut, a.type.width - 1])));
      return this.oneOf([
        shifted,
        anySet,
        joined,
        joined.slice(low, 1 + this.next(joined.type.width - low)),
        joined.eq(this.next(4)),
      ]);
    },
    resetLevel: (a = this.any()) => mux(this.m.reset, this.like(a.type), a),
    otherClock: (a = this.any()) => {
      const given = this.m.crossing(this.name("cdc"), a);
      const result = this.onOtherClock(() => {
        this.pool.push(this.m.register(this.name("q"), given, this.state(a.type)));
        const kinds = Object.keys(this.steps).filter((kind) => !/Clock|dotProducts/.test(kind));
        for (let k = this.next(6); k > 0; k--) {
          this.pool.push(this.m.wire(this.name("s"), this.steps[this.oneOf(kinds)]()));
        }
        return this.m.output(this.name("out"), this.pool.at(-1));
      });
      return this.m.register(this.name("q"), this.m.crossing(this.name("cdc"), result));
    },
    dualClock: (word = this.any().type) => {
      const store = this.m.memory(this.name("ram"), { word, depth: 2, readLatency: this.next(3), dualClock: true });
      this.onOtherClock(() => store.write(this.like(bit), this.like(word), this.like(bit)));
      return store.read(this.like(bit));
    },
  };

  /** What `build` makes draws on signals of that clock alone. */
  onOtherClock(build) {
    const outer = { pool: this.pool, finishers: this.finishers };
    Object.assign(this, { pool: [], finishers: [] });
    const result = this.m.inDomain(this.oneOf(CLOCKS), () => {
      const made = build();
      for (const finish of this.finishers) finish();
      return made;
    });
    Object.assign(this, outer);
    return result;
  }

  build({ steps, seed, kinds = Object.keys(this.steps) }) {
    const made = steps.map(([kind, stepSeed]) => {
      this.next = numbersFrom(stepSeed);
      const signal = this.m.wire(this.name("s"), this.steps[kinds[kind % kinds.length]]());
      this.pool.push(signal);
      return signal;
    });
    this.next = numbersFrom(seed);
    for (const finish of this.finishers) finish();
    made.forEach(
      (signal, k) => (k === made.length - 1 || this.next(4) === 0) && this.m.output(this.name("out"), signal),
    );
    return {};
  }
}

const seeds = fc.noBias(fc.nat());

export const recipes = fc.record({
  steps: fc.array(fc.tuple(seeds, seeds), { minLength: 1, maxLength: 40, size: "max" }),
  seed: seeds,
});

/** Mostly `if` and `case` statements. */
export const controlRecipes = recipes.map((recipe) => ({
  ...recipe,
  steps: recipe.steps.slice(0, 12),
  kinds: ["process", "process", "rewire", "logic", "memory", "cover", "asyncReset"],
}));

export function netlistOf(recipe) {
  return elaborate(defineModule("random", (m) => new RandomCircuit(m).build(recipe)));
}

/** For each cycle, the bits of every input and whether reset is high. */
export function stimuliFor(netlist, seed, cycles) {
  const next = numbersFrom(seed);
  const mostlyTame = next(2) === 0;
  return Array.from({ length: cycles }, () => {
    const tame = mostlyTame && next(6) > 0;
    const inputs = netlist.top.inputs.map(({ type }) =>
      Array.from({ length: type.lanes }, () => randomLane(type, next, tame)),
    );
    return { inputs, reset: next(12) === 0 };
  });
}
