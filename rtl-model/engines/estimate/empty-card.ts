/** The fast engine's card without data. The real driver and HAL take the same time on it, to the cycle. */
import { Card } from "../../board/card/card.js";
import type { Design } from "../../spec/design/design.js";
import type { HostProfile } from "../../spec/design/host-profile.js";
import type { CardTiming } from "../../spec/design/timing.js";
import { type DmaMemories, loaderPace } from "../fast/logic/card-memories.js";
import { FastFabric } from "../fast/logic/fast-fabric.js";
import { HostMemory } from "../../board/pcie/host-memory.js";
import type { Descriptor } from "../../spec/registers/descriptors.js";
import { BEAT_BYTES, BEAT_WORDS } from "../../spec/registers/dma-layout.js";
import { EmptyCore } from "./empty-core.js";
import { uploadCycles } from "./upload-time.js";

/** Well above a ring of descriptors, whose contents matter. */
const LARGE_BUFFER_WORDS = 2 ** 14;
let zeros = new Uint32Array(0);

/** Large buffers only ever hold zeros, so they share pages that are never touched. Fresh ones would set off collections. */
function allocate(words: number): Uint32Array {
  if (words < LARGE_BUFFER_WORDS) return new Uint32Array(words);
  if (zeros.length < words) zeros = new Uint32Array(words);
  return zeros.subarray(0, words);
}

class EmptyMemories implements DmaMemories {
  readonly clocksToWrite: DmaMemories["clocksToWrite"];
  /** The time of the copies taken whole. */
  skipped = 0;

  constructor(
    private readonly design: Design,
    private readonly host: HostProfile,
    private readonly hostPolls: boolean,
  ) {
    this.clocksToWrite = loaderPace(design);
  }

  write(): void {}

  read(_: number, beats: number): Uint32Array {
    return new Uint32Array(beats * BEAT_WORDS);
  }

  sweep(): number {
    return 0;
  }

  flipCoupling(): boolean {
    return false;
  }

  /** Polls share the link with a copy, which must then be clocked. */
  takeWhole(copy: Descriptor): boolean {
    if (this.hostPolls) return false;
    this.skipped += uploadCycles(this.design, this.host, copy, this.clocksToWrite(copy.cardAddress / BEAT_BYTES));
    return true;
  }
}

/** Stretches that begin and end on a quiet link are cut out of the link's time, and added to `now`. */
export class EmptyCard extends Card {
  private readonly memories: EmptyMemories;
  private readonly core: EmptyCore;
  private skippedInCore = 0;

  constructor(design: Design, timing: CardTiming, host: HostProfile, hostPolls: boolean) {
    const memories = new EmptyMemories(design, host, hostPolls);
    const core = new EmptyCore(design, timing);
    super(design, host, new FastFabric(design, timing, memories, core), new HostMemory(allocate));
    this.memories = memories;
    this.core = core;
  }

  override get now(): number {
    return super.now + this.memories.skipped + this.skippedInCore;
  }

  override advance(cycles: number, vector?: number): void {
    if (this.core.busy && vector !== undefined) this.skip(this.core.doneAt - super.now);
    super.advance(cycles, vector);
  }

  protected override skip(cycles: number): void {
    this.core.doneAt -= cycles;
    this.skippedInCore += cycles;
  }
}
