import { bit, bits, defineModule, mux, type Signal } from "../../toolchain/hdl/index.js";
import { SIGNATURE_SHIFTS } from "../../spec/registers/checksums.js";

function stirred(word: Signal): Signal {
  const once = word.xor(word.shl(SIGNATURE_SHIFTS[0]));
  const twice = once.xor(once.shr(SIGNATURE_SHIFTS[1]));
  return twice.xor(twice.shl(SIGNATURE_SHIFTS[2]));
}

/** A running signature of what the host has written and been told. It waits for replies, so the two never coincide. */
export const MmioCheck = defineModule(
  "mmio_check",
  {
    latency: "fixed",
    inputs: () => ({ write_valid_i: bit, write_data_i: bits(64), reply_valid_i: bit, reply_data_i: bits(64) }),
  },
  (m, _: void, { write_valid_i, write_data_i, reply_valid_i, reply_data_i }) => {
    const word = mux(write_valid_i, write_data_i, reply_data_i);
    const signature_q = m.register("signature_q", bits(32));
    const next = stirred(stirred(signature_q.xor(word.slice(0, 32))).xor(word.slice(32, 32)));
    signature_q.next(next, write_valid_i.or(reply_valid_i));
    return { signature_o: m.output("signature_o", signature_q) };
  },
);
