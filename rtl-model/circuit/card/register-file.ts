import type { Design } from "../../spec/design/design.js";
import {
  bit,
  bits,
  type Bus,
  busIn,
  busOut,
  concat,
  defineModule,
  firstOf,
  flag,
  float32,
  type ModuleBuilder,
  mux,
  type Signal,
  type SignalType,
} from "../../toolchain/hdl/index.js";
import { type Field, MMIO_BYTES, type Register, REGISTER_LIST } from "../../spec/registers/register-map.js";

const WORD = bits(64);

/** One MMIO access. `index` counts 64-bit registers; `halves` has a bit for each 32 bits written. */
export const MMIO_REQUEST = {
  read: bit,
  write: bit,
  index: bits(Math.log2(MMIO_BYTES / 8)),
  halves: bits(2),
  data: WORD,
};

/** A write to one register. */
type Write = Bus<"enable" | "data" | "mask">;

/** What a field reads as, and what it gives the rest of the card. */
function buildField(
  m: ModuleBuilder,
  name: string,
  field: Field,
  write: Write,
  design: Design,
): { value: Signal; output?: Signal } {
  const type: SignalType = bits(field.width);
  const mask = (): Signal => write.mask.slice(field.low, field.width);
  const written = (): Signal => write.data.slice(field.low, field.width).and(mask());
  switch (field.access) {
    case "constant":
      return { value: m.constant(type, field.value!(design)) };
    case "read-only":
      return { value: m.input(`${name}_i`, type) };
    case "pulse":
      return { value: m.constant(type, 0), output: m.register(`${name}_q`, write.enable.and(written())) };
    case "write-1-to-clear":
      return { value: flag(m, `${name}_q`, { set: m.input(`${name}_i`, bit), clear: write.enable.and(written()) }) };
    case "read-write": {
      const value = m.register(`${name}_q`, type);
      value.next(value.and(mask().not()).or(written()), write.enable);
      return { value, output: field.float ? value.reinterpret(float32) : value };
    }
  }
}

/**
 * The MMIO decoder, generated from the register map. Field f of register r is the input `r_f_i` or the output `r_f_o`.
 * A read is answered in the next clock; unmapped registers read 0.
 */
export const RegisterFile = defineModule("register_file", (m, design: Design) => {
  const request = busIn(m, MMIO_REQUEST, "mmio_");
  const locked_i = m.input("locked_i", bit);

  const half = (index: number): Signal => mux(request.halves.bit(index), m.constant(bits(32), 0xffffffff), 0);
  const mask = m.wire("write_mask", concat(half(1), half(0)));
  const unlockedWrite = m.wire("unlocked_write", request.write.and(locked_i.not()));
  const outputs: Record<string, Signal> = {};

  const build = (registerName: string, { offset, fields, locked }: Register): [Signal, Signal] => {
    const addressed = request.index.eq(offset / 8);
    const write = { enable: (locked ? unlockedWrite : request.write).and(addressed), data: request.data, mask };
    const placed = Object.entries(fields).map(([fieldName, field]) => {
      const { value, output } = buildField(m, `${registerName}_${fieldName}`, field, write, design);
      if (output) outputs[`${registerName}_${fieldName}`] = output;
      return value.extend(WORD).shl(field.low);
    });
    return [addressed, placed.reduce((a, b) => a.or(b))];
  };
  const words = REGISTER_LIST.map(([name, register]) => build(name, register));

  const reply = firstOf(words, m.constant(WORD, 0));
  return busOut<string>(m, {
    ...outputs,
    reply_valid: m.register("reply_valid_q", request.read),
    reply_data: m.register("reply_data_q", reply, { enable: request.read }),
  });
});
