import { roundUpToPowerOfTwo } from "../../support/basics/numbers.js";
import { bit, bitsFor, busIn, busOut, counter, defineModule, into, mux } from "../../toolchain/hdl/index.js";
import { Fifo } from "./fifo.js";
import { BEAT, CARD_BEAT, PACKET_BEATS, TRANSFER } from "../common/dma-ports.js";
import { Splitter } from "./splitter.js";

export interface HostWriterParameters {
  readonly maxPayload: number;
  /** Clocks from `read_beat_o` to `read_data_i`. */
  readonly readLatency: number;
}

/** Enough for a beat a clock: a place is reserved from the read until the beat has left. */
export function writeQueueDepth(readLatency: number): number {
  return roundUpToPowerOfTwo(readLatency + 2);
}

/** Card to host: reads card memory ahead into a queue and sends it as posted writes, a beat a clock. */
export const HostWriter = defineModule(
  "host_writer",
  { latency: "fixed" },
  (m, { maxPayload, readLatency }: HostWriterParameters) => {
    const { start, host, card, beats } = busIn(m, TRANSFER);
    const granted_i = m.input("granted_i", bit);
    const read_data_i = m.input("read_data_i", BEAT);

    const depth = writeQueueDepth(readLatency);
    const card_q = m.register("card_q", CARD_BEAT);
    const unread_q = m.register("unread_q", CARD_BEAT);
    const reserved_q = m.register("reserved_q", bitsFor(depth));
    const reads = m.wire("reads", unread_q.ne(0).and(reserved_q.ne(depth)));
    card_q.next(mux(start, card, card_q.addWrap(1)), start.or(reads));
    unread_q.next(mux(start, beats, unread_q.subWrap(1)), start.or(reads));
    reserved_q.next(mux(reads, reserved_q.addWrap(1), reserved_q.subWrap(1)), reads.xor(granted_i));

    const fetched = {
      valid: reads.delay(readLatency, { reset: true }),
      data: read_data_i,
      ready: m.wire("has_room", bit),
    };
    const { out } = m.instance("queue", Fifo, { type: BEAT, depth }, { in: fetched });
    out.ready.drive(granted_i);

    const packetEnds = m.wire("packet_ends", bit);
    const packet = m.instance(
      "splitter",
      Splitter,
      { maxBytes: maxPayload },
      into({ start, host, beats, next: packetEnds }),
    );
    const sent_q = counter(m, "sent_q", PACKET_BEATS, { increment: granted_i, clear: packetEnds });
    const last = m.wire("last_beat", sent_q.addWrap(1).eq(packet.beats));
    packetEnds.drive(granted_i.and(last));

    m.assert("queue_has_room", fetched.ready, { when: fetched.valid });
    return busOut(m, {
      read_beat: card_q,
      valid: out.valid,
      address: packet.address,
      beats: packet.beats,
      last,
      data: out.data,
      idle: packet.pending.not(),
    });
  },
);
