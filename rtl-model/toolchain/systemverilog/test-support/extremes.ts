/** What random netlists seldom reach: the widest integers, every small division, long loops and odd clocks. */
import { bit, bits, clockDomain, defineModule, repack, signed, vector } from "../../hdl/index.js";

function arithmetic(m) {
  const types = [signed(1), signed(2), bits(2), signed(32), signed(64), signed(65), signed(513), bits(1030)];
  for (const [k, type] of types.entries()) {
    const [a, b] = ["a", "b"].map((side) => m.input(`${side}${k}`, type));
    const least = type.kind === "signed" ? -(1n << BigInt(type.width - 1)) : 1n;
    const pairs = [
      [a, b],
      [m.register(`least${k}`, m.constant(type, least)), b],
      [a, 0],
      [a, least],
    ];
    for (const [n, [x, y]] of pairs.entries()) {
      for (const operator of ["div", "rem"]) m.output(`${operator}${k}_${n}`, x[operator](y));
    }
    if (type.width > 512) m.output(`mul${k}`, a.mul(b));
  }
  const [widest, amount] = [m.input("widest", bits(65536)), m.input("amount", bits(40))];
  m.output("shifted", widest.shr(amount.and(0x1ffff)).slice(0, 40));
  m.output("masked", widest.xor((1n << 65535n) + 12345n).slice(65500, 36));
  m.output("medium", widest.slice(0, 200).shl(amount.and(0xff)));
}

function longLoops(m) {
  const address = m.input("address", bits(13));
  const deep = m.memory("deep", { word: vector(4, bits(9)), depth: 1030, readLatency: 1, collision: "new" });
  deep.write(address.and(0x401), m.input("data", vector(4, bits(9))), m.input("enables", vector(4, bit)));
  m.output("word", deep.read(address.and(0x401)));
  m.output("half", deep.read(address.and(0x803), 2));
  const banked = m.memory("banked", { word: vector(1026, bit), depth: 2, readLatency: 0 });
  banked.write(address.and(0x401), address.bit(3), address.bit(4));
  m.output(
    "row",
    banked.read(address.bit(5)).pickLanes(4, (lane) => [0, 1, 1024, 1025][lane]),
  );
  const many = repack(m.input("many", bits(2 * 1030)), bits(2));
  m.output("sums", many.addWrap(1).lanes(1020, 10));
}

export const Extremes = defineModule("extremes", (m) => {
  arithmetic(m);
  longLoops(m);
  return {};
});

const SLOW = clockDomain("slow side", { ratio: 3 / 7, phase: 0.25 });
const FAST = clockDomain("fast", { ratio: 2 });

const Counter = defineModule("counter", (m) => {
  const count_q = m.register("count_q", bits(4));
  count_q.next(count_q.addWrap(1));
  m.assert("counts", count_q.eq(count_q));
  return { count_o: m.output("count_o", count_q) };
});

export const Clocks = defineModule("clocks", (m) => {
  const countOn = (name) => m.instance(name, Counter, undefined, {}).count_o;
  const here = countOn("here");
  m.output(
    "fast_clk",
    m.inDomain(FAST, () => countOn("quick")),
  );
  const cdc = m.crossing("cdc", here.bit(3));
  m.inDomain(SLOW, () => {
    const second_q = m.register("second_q", m.register("first_q", cdc));
    m.output("seen", m.register("later_q", second_q.xor(countOn("there").bit(0))));
    m.output("delayed", cdc.delay(2, { reset: true }));
  });
  const [clear_n, a, b] = ["clear_n", "a", "b"].map((name) => m.input(name, bit));
  const cleared_q = m.register("cleared_q", here, { asyncReset: clear_n, activeLow: true, init: 3, resetTo: 9 });
  m.output("cleared", cleared_q);
  m.output("gated", m.register("gated_q", here, { asyncReset: a.and(b), resetTo: 15 }));
  return {};
});
