/** What random netlists do not reach: bad names, feedback through ports, odd RAMs, long delays and very many lanes. */
import { Fifo } from "../../../circuit/dma/fifo.js";
import { bit, bits, defineModule, joinLanes, repack, signed, vector } from "../../hdl/index.js";

const BAD_NAMES = [
  ...["module", "module_", "clk", "rst", "i", "a b", "a_b", "a-b", "9lives", "温度", "圧力", "switch", "unused_bits"],
  ...["awkward", 'x"); $finish; //', "line\nbreak", "*/ `define", "n".repeat(300), "n".repeat(301)],
];

const Names = defineModule("sbm_delay", (m) => {
  let value = m.input("input", bits(8));
  for (const [k, name] of BAD_NAMES.entries()) value = m.register(name, value.addWrap(k));
  const state = m.stateMachine("state", ["end\n", "*/"]);
  state.transitions([
    ["end\n", value.bit(0), "*/"],
    ["*/", state.is("*/"), "end\n"],
  ]);
  m.assert('"%d\n', value.eq(value));
  return { output: m.output("output", value.xor(state.register.extend(bits(8)))) };
});

const Rams = defineModule("Rams", (m) => {
  const [address, data, enable] = [m.input("a", bits(5)), m.input("d", vector(3, signed(5))), m.input("e", bit)];
  const word = vector(2, signed(5));
  const banked = m.memory("cells", { word, depth: 9, readLatency: 1, collision: "new", init: [0, 0, 0, 4, -5, 6, 7] });
  banked.write(address.slice(0, 3), data, enable);
  banked.write(address.slice(1, 4), data.lanes(1, 2), address.bit(0));
  const rom = m.memory("rom", { word, depth: 3, readLatency: 2, init: [1, -2, 3, -4, 5] });
  m.memory("never_read", { word, depth: 2, readLatency: 1 }).write(address, data.lanes(0, 2), enable);
  const words = [banked.read(address.slice(0, 3)), banked.read(address, 1), rom.read(address.slice(3, 2), 3)];
  return { q: m.output("q", joinLanes(...words)) };
});

const Nothing = defineModule("rams", () => ({}));

export const Awkward = defineModule("awkward", (m) => {
  const [byte, go] = [m.input("byte", bits(8)), m.input("awkward", bit)];
  m.output("new", m.instance("input", Names, undefined, { input: byte }).output);
  const rams = m.instance("q", Rams, undefined, { a: byte.slice(2, 5), d: m.input("d", vector(3, signed(5))), e: go });
  m.output("words", rams.q);
  m.instance("nothing", Nothing, undefined, {});

  const { out } = m.instance("fifo", Fifo, { type: bits(8), depth: 2 }, { in_valid_i: go, in_data_i: byte });
  out.ready.drive(out.valid.and(byte.bit(0)));
  m.output("taken", out.ready);
  m.output("head", out.data);

  m.output("late", byte.delay(1030, { init: 7 }));
  const many = byte.bit(3).broadcast(8200).delay(1, { init: 1, reset: true });
  m.output("many", many.lanes(8190, 9));
  m.output(
    "mirrored",
    repack(byte, bit).pickLanes(7, (lane) => 6 - 3 * Math.floor(lane / 3) + (lane % 3 ? 1 : 0)),
  );
  m.output(
    "reversed",
    repack(
      repack(byte, bit).pickLanes(8, (lane) => 7 - lane),
      bits(4),
    ),
  );
  return {};
});
