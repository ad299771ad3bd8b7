import { bit, bits, busIn, defineModule, mux, type Signal } from "../../toolchain/hdl/index.js";
import { SIGNATURE_SHIFTS } from "../../spec/registers/checksums.js";

function stirred(word: Signal): Signal {
  const once = word.xor(word.shl(SIGNATURE_SHIFTS[0]));
  const twice = once.xor(once.shr(SIGNATURE_SHIFTS[1]));
  return twice.xor(twice.shl(SIGNATURE_SHIFTS[2]));
}

/** A running signature of what the host has written and been told. It waits for replies, so the two never coincide. */
export const MmioCheck = defineModule("mmio_check", (m) => {
  const write = busIn(m, { valid: bit, data: bits(64) }, "write_");
  const reply = busIn(m, { valid: bit, data: bits(64) }, "reply_");

  const word = mux(write.valid, write.data, reply.data);
  const signature_q = m.register("signature_q", bits(32));
  const next = stirred(stirred(signature_q.xor(word.slice(0, 32))).xor(word.slice(32, 32)));
  signature_q.next(next, write.valid.or(reply.valid));
  return { signature_o: m.output("signature_o", signature_q) };
});
