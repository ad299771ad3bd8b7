/** The `rtl` engine: the PCIe block that turns the link's packets into the circuit's pins, clock by clock. */
import { dmaMHzOf } from "../../spec/design/card-clocks.js";
import type { Design } from "../../spec/design/design.js";
import { TX_KINDS } from "../../circuit/common/dma-ports.js";
import type { Link } from "../../board/pcie/link.js";
import { type Completion, type MmioRequest, ProtocolViolation } from "../../board/pcie/packets.js";
import { BEAT_BYTES, BEAT_WORDS } from "../../spec/registers/dma-layout.js";
import type { Probe } from "../../toolchain/simulation/probe.js";
import type { Simulator } from "../../toolchain/simulation/simulator.js";
import { CircuitProbe } from "./circuit-probe.js";
import { CircuitUpsets } from "./circuit-upsets.js";
import type { Peripheral } from "./peripheral.js";
import type { Fabric } from "../../board/card/fabric.js";
import { completionBufferOf } from "../../circuit/dma/most-reads.js";
import { dmaClockOf } from "../../circuit/common/dma-clock.js";
import { mainClock } from "../../toolchain/netlist/clocks.js";
import { isStreamed } from "../../spec/design/j-memory.js";
import { MemoryPins } from "./memory-pins.js";

function pins<Name extends string>(simulator: Simulator, pattern: string, names: Name[]): Record<Name, Probe> {
  const entries = names.map((name) => [name, simulator.probe(pattern.replace("*", name))]);
  return Object.fromEntries(entries) as Record<Name, Probe>;
}

export class CircuitFabric implements Fabric {
  readonly completionBuffer: Fabric["completionBuffer"];
  readonly probe: CircuitProbe;
  readonly upsets: CircuitUpsets;
  private readonly mmio: Record<"read" | "write" | "index" | "halves" | "data", Probe>;
  private readonly reply: Record<"valid" | "data", Probe>;
  private readonly rx: Record<"valid" | "tag" | "remaining" | "refused" | "data", Probe>;
  private readonly tx: Record<"valid" | "kind" | "address" | "beats" | "tag" | "last" | "data", Probe>;
  private readonly rxReady: Probe;
  private readonly txReady: Probe;
  /** Absent if the card has one clock. */
  private readonly dmaClock: string | undefined;
  private readonly corePerDma: number;
  private readonly inRing: boolean;
  private readonly peripherals: readonly Peripheral[];
  private beatsDelivered = 0;
  private beatsCollected: Uint32Array[] = [];
  /** What the pins hold. Setting them anew in every cycle would slow an upload. */
  private readonly shown: { request?: MmioRequest; completion?: Completion; canSend?: boolean } = {};
  private readonly beat = new Uint32Array(BEAT_WORDS);

  constructor(
    readonly simulator: Simulator,
    design: Design,
    others: readonly Peripheral[] = [],
  ) {
    const memory = isStreamed(design) ? new MemoryPins(simulator, design) : undefined;
    this.peripherals = memory ? [memory, ...others] : others;
    this.inRing = design.fpgas > 1;
    this.corePerDma = design.clockMHz / dmaMHzOf(design);
    this.completionBuffer = completionBufferOf(design);
    this.dmaClock = dmaClockOf(design)?.name;
    this.probe = new CircuitProbe(simulator, design);
    this.upsets = new CircuitUpsets(simulator, design, memory?.dram.cells);
    this.mmio = pins(simulator, "mmio_*_i", ["read", "write", "index", "halves", "data"]);
    this.reply = pins(simulator, "mmio_reply_*_o", ["valid", "data"]);
    this.rx = pins(simulator, "rx_*_i", ["valid", "tag", "remaining", "refused", "data"]);
    this.tx = pins(simulator, "tx_*_o", ["valid", "kind", "address", "beats", "tag", "last", "data"]);
    this.rxReady = simulator.probe("rx_ready_o");
    this.txReady = simulator.probe("tx_ready_i");
  }

  get edges(): number | undefined {
    return this.dmaClock || this.inRing ? this.simulator.cycleOf(this.dmaClock ?? mainClock) : undefined;
  }

  clock(link: Link, now: number, limit: number): number {
    const request = link.mmioRequests.peek(now);
    const completion = link.completionAt(now);
    const canSend = link.canSend(now);
    this.presentMmio(request);
    this.presentCompletion(completion);
    if (canSend !== this.shown.canSend) this.txReady.set(Number((this.shown.canSend = canSend)));
    if (!this.upsets.pending && !request && !completion) {
      const wakers = [this.tx.valid, this.reply.valid, this.probe.wanted];
      const servesAlone = this.peripherals.length > 0 && !this.dmaClock;
      const quietCycles = servesAlone ? this.servePeripherals(wakers, limit) : this.runQuietly(wakers, limit);
      if (quietCycles > 0) return quietCycles;
    }

    if (request) link.mmioRequests.shift();
    if (completion && this.rxReady.number()) this.finishBeat(link, completion);
    if (canSend && this.tx.valid.number()) this.collectBeat(link, now);
    if (this.reply.valid.number()) link.send(now, { kind: "mmioReply", value: this.reply.data.raw()[0] });
    this.endCycle();
    return 1;
  }

  reset(): void {
    this.presentMmio(undefined);
    this.presentCompletion(undefined);
    this.simulator.reset();
    this.upsets.reset();
    for (const peripheral of this.peripherals) peripheral.reset(this.simulator.cycle);
    this.beatsDelivered = 0;
    this.beatsCollected = [];
  }

  /** Clocks at most `limit` of the DMA engine's cycles, until a waker is high or a peripheral has something to do. */
  private runQuietly(wakers: Probe[], limit: number): number {
    const { simulator, dmaClock } = this;
    for (const peripheral of this.peripherals) {
      const coreCycles = peripheral.present(simulator.cycle, wakers);
      limit = Math.min(limit, dmaClock ? Math.floor((coreCycles - 1) / this.corePerDma) : coreCycles);
    }
    return limit > 0 ? simulator.runUntil(wakers, limit, dmaClock) : 0;
  }

  /** As `runQuietly` on one clock, but goes on through the peripherals' events, which come every few cycles. */
  private servePeripherals(own: readonly Probe[], limit: number): number {
    const { simulator, peripherals } = this;
    const first = simulator.cycle;
    const [sends, replies, wanted] = own;
    for (let left = limit; left > 0; left = first + limit - simulator.cycle) {
      let quiet = left;
      const wakers = [sends, replies, wanted];
      for (const peripheral of peripherals) quiet = Math.min(quiet, peripheral.present(simulator.cycle, wakers));
      if (quiet > 0 && simulator.runUntil(wakers, quiet) === quiet) continue;
      if (sends.number() || replies.number() || wanted.number()) break;
      for (const peripheral of peripherals) peripheral.beforeEdge(simulator.cycle);
      simulator.tick();
    }
    return simulator.cycle - first;
  }

  /** Goes through the DMA clock's next edge, and any of the core's on the way. */
  private endCycle(): void {
    const { simulator, dmaClock } = this;
    if (!dmaClock) {
      this.beforeCoreEdge();
      return simulator.tick();
    }
    if (!this.upsets.pending && this.runQuietly([this.probe.wanted], 1) === 1) return;
    for (const cycle = simulator.cycleOf(dmaClock); simulator.cycleOf(dmaClock) === cycle; simulator.step()) {
      if (simulator.nextEdge.clocks.includes(mainClock)) this.beforeCoreEdge();
    }
  }

  private beforeCoreEdge(): void {
    const { cycle } = this.simulator;
    for (const peripheral of this.peripherals) peripheral.present(cycle, []);
    for (const peripheral of this.peripherals) peripheral.beforeEdge(cycle);
    if (this.upsets.pending) this.upsets.apply();
    if (this.probe.wanted.number()) this.probe.look();
  }

  private presentMmio(request: MmioRequest | undefined): void {
    if (request === this.shown.request) return;
    this.shown.request = request;
    this.mmio.read.set(Number(request?.kind === "mmioRead"));
    this.mmio.write.set(Number(request?.kind === "mmioWrite"));
    if (!request) return;
    const upperHalf = request.offset % 8 !== 0;
    this.mmio.index.set(Math.floor(request.offset / 8));
    this.mmio.halves.set(request.bytes === 8 ? 0b11 : upperHalf ? 0b10 : 0b01);
    this.mmio.data.set(upperHalf ? request.value << 32n : request.value);
  }

  private presentCompletion(completion: Completion | undefined): void {
    const { rx, beat, beatsDelivered } = this;
    const isNew = completion !== this.shown.completion;
    this.shown.completion = completion;
    if (isNew) rx.valid.set(Number(completion !== undefined));
    if (!completion) return;
    const { tag, remainingBytes, data } = completion;
    if (isNew) {
      rx.tag.set(tag);
      rx.refused.set(Number(!data));
    }
    rx.remaining.set(remainingBytes / BEAT_BYTES - beatsDelivered);
    if (!data) return;
    for (let k = 0; k < BEAT_WORDS; k++) beat[k] = data[beatsDelivered * BEAT_WORDS + k];
    rx.data.setWords(beat);
  }

  private finishBeat(link: Link, completion: Completion): void {
    this.beatsDelivered++;
    if (this.beatsDelivered * BEAT_WORDS < (completion.data?.length ?? 0)) return;
    this.beatsDelivered = 0;
    link.consume(completion);
  }

  private collectBeat(link: Link, now: number): void {
    const { tx } = this;
    const [kind, address, beats, tag] = [tx.kind.number(), tx.address.number(), tx.beats.number(), tx.tag.number()];
    if (kind === TX_KINDS.read) return link.send(now, { kind: "read", address, bytes: beats * BEAT_BYTES, tag });
    if (kind === TX_KINDS.interrupt) return link.send(now, { kind: "interrupt", vector: tag });

    const collected = this.beatsCollected.push(tx.data.words());
    if (Boolean(tx.last.number()) !== (collected === beats)) {
      throw new ProtocolViolation(`a write of ${beats} beats is marked wrongly at beat ${collected}`);
    }
    if (collected < beats) return;
    const data = new Uint32Array(beats * BEAT_WORDS);
    this.beatsCollected.splice(0).forEach((beat, k) => data.set(beat, k * BEAT_WORDS));
    link.send(now, { kind: "write", address, data });
  }
}
