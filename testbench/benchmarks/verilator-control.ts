/** A small design that is all control: state machines, FIFOs and an arbiter, fed from shift registers inside it. */
import { Fifo } from "../../rtl-model/circuit/dma/fifo.js";
import {
  bit,
  bits,
  concat,
  counter,
  defineModule,
  fires,
  type ModuleBuilder,
  mux,
  select,
  type Signal,
} from "../../rtl-model/toolchain/hdl/index.js";

const WORD = bits(32);
const SOURCES = 4;

/** Marsaglia's xorshift, which takes in the seed while it is 0. */
function noise(m: ModuleBuilder, seed: Signal): Signal {
  const noise_q = m.register("noise_q", WORD);
  const first = noise_q.xor(noise_q.shl(13));
  const second = first.xor(first.shr(17));
  return noise_q.next(mux(noise_q.eq(0), seed, second.xor(second.shl(5))));
}

/** Sends a header and 1 to 8 words, then rests, at random. Bit 31 marks a packet's last word. */
const PacketSource = defineModule("packet_source", (m) => {
  const random = noise(m, m.input("seed_i", WORD));
  const out = m.streamOut("out", WORD);
  const state = m.stateMachine("state_q", ["idle", "header", "body", "rest"]);
  const starts = state.is("idle").and(random.slice(0, 3).eq(0));
  const length_q = m.register("length_q", random.slice(8, 3), { enable: starts });
  const sent_q = counter(m, "sent_q", bits(3), { increment: state.is("body").and(fires(out)), clear: starts });
  const payload_q = m.register("payload_q", random.slice(0, 31), { enable: starts.or(fires(out)) });
  const last = state.is("body").and(sent_q.eq(length_q));
  state.transitions([
    ["idle", starts, "header"],
    ["header", fires(out), "body"],
    ["body", last.and(fires(out)), "rest"],
    ["rest", random.slice(4, 2).eq(0), "idle"],
  ]);
  out.valid.drive(state.is("header").or(state.is("body")));
  out.data.drive(concat(last, payload_q));
  return { out };
});

/** Four sources queue for one sink that stalls at random. They take turns, a packet each; the outputs sum up all that passed. */
export const PacketSwitch = defineModule("packet_switch", (m) => {
  const seed = m.input("seed_i", WORD);
  const queues = Array.from({ length: SOURCES }, (_, k) => {
    const source = m.instance(`source${k}`, PacketSource, undefined, { seed_i: seed.addWrap(k + 1) });
    return m.instance(`queue${k}`, Fifo, { type: WORD, depth: 8 }, { in: source.out }).out;
  });
  const turn_q = m.register("turn_q", bits(Math.log2(SOURCES)));
  const valid = m.wire(
    "valid",
    select(
      turn_q,
      queues.map((queue) => queue.valid),
    ),
  );
  const word = m.wire(
    "word",
    select(
      turn_q,
      queues.map((queue) => queue.data),
    ),
  );
  const ready = m.wire("ready", noise(m, seed).slice(0, 2).ne(0));
  for (const [k, queue] of queues.entries()) queue.ready.drive(ready.and(turn_q.eq(k)));

  const moves = m.wire("moves", valid.and(ready));
  const ends = m.wire("ends", moves.and(word.bit(31)));
  const midPacket = m.register("mid_packet_q", bit).next(ends.not(), moves);
  turn_q.next(turn_q.addWrap(1), ends.or(valid.or(midPacket).not()));
  const digest_q = m.register("digest_q", WORD);
  digest_q.next(concat(digest_q.slice(0, 27), digest_q.slice(27, 5)).addWrap(word), moves);
  return {
    digest_o: m.output("digest_o", digest_q),
    packets_o: m.output("packets_o", counter(m, "packets_q", WORD, { increment: ends })),
  };
});
