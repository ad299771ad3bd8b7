import { bits, counter, defineModule, fires, type SignalType } from "../../toolchain/hdl/index.js";

export interface FifoParameters {
  readonly type: SignalType;
  /** A power of two, at least 2. */
  readonly depth: number;
}

/** A queue between streams `in` and `out`. Latency 1; a word a clock. */
export const Fifo = defineModule(
  "fifo",
  { latency: "fixed", handshakes: /./ },
  (m, { type, depth }: FifoParameters) => {
    const input = m.streamIn("in", type);
    const out = m.streamOut("out", type);

    // One bit more than an address tells full from empty.
    const addressBits = Math.log2(depth);
    const written_q = counter(m, "written_q", bits(addressBits + 1), { increment: fires(input) });
    const read_q = counter(m, "read_q", bits(addressBits + 1), { increment: fires(out) });
    const words = m.memory("words", { word: type, depth, readLatency: 0 });
    words.write(written_q.slice(0, addressBits), input.data, fires(input));

    input.ready.drive(written_q.subWrap(read_q).ne(depth));
    out.valid.drive(written_q.ne(read_q));
    out.data.drive(words.read(read_q.slice(0, addressBits)));
    return { out };
  },
);
