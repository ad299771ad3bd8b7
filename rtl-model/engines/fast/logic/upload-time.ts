/**
 * How long the DMA engine takes over one copy to the card when it has the link to itself, exact to the cycle.
 * A request passes a row of servers, each in order: the transmit register, the wire up, the host's memory, the wire
 * down and the loader. Reads end in order, so each waits for the one `mostReads` before it, as if there were only so
 * many tags. This follows each server's next free time request by request, where `DmaModel` clocks.
 */
import type { Design } from "../../../spec/design/design.js";
import type { HostProfile } from "../../../spec/design/host-profile.js";
import { mostReadsOf } from "../../../circuit/dma/most-reads.js";
import { PAGE_BEATS } from "../../../circuit/common/dma-ports.js";
import { later } from "../../../support/basics/numbers.js";
import { type Copy, Splitter } from "./transfer-models.js";
import { LinkTimes } from "../../../board/pcie/link-times.js";
import { COMPLETION_OVERHEAD, largestCompletion, PAGE_BYTES, REQUEST_OVERHEAD } from "../../../board/pcie/packets.js";
import { BEAT_BYTES } from "../../../spec/registers/dma-layout.js";

/** Places in the array of times. After them comes the first cycle in which each tag may be used again. */
const [SENT, WIRE_UP, HOST, WIRE_DOWN, LOADER, TAGS] = [0, 1, 2, 3, 4, 5];

/** The cycles that the card takes over a beat: a fixed number, or one that follows from the cycle in which it arrives. */
type Pace = number | ((arrival: number) => number);

class Servers {
  readonly freeAt: Float64Array;
  readonly tags: number;
  private nextTag = 0;
  private readonly oneWay: number;
  private readonly requestTime: number;
  private readonly completionBeats: number;
  /** By a completion's beats. */
  private readonly hostTimes: number[] = [];
  private readonly wireTimes: number[] = [];

  constructor(
    design: Design,
    host: HostProfile,
    private readonly pace: Pace,
  ) {
    this.tags = mostReadsOf(design);
    const times = new LinkTimes(design, host);
    this.freeAt = new Float64Array(TAGS + this.tags);
    this.oneWay = times.oneWay;
    this.requestTime = times.onWire(REQUEST_OVERHEAD);
    this.completionBeats = largestCompletion(design, host) / BEAT_BYTES;
    for (let beats = 0; beats <= this.completionBeats; beats++) {
      this.hostTimes.push(times.inHost(beats * BEAT_BYTES, host.toCardGBps));
      this.wireTimes.push(times.onWire(COMPLETION_OVERHEAD + beats * BEAT_BYTES));
    }
  }

  /** All that `serve` follows from, but for the pace. */
  get key(): string {
    return [this.tags, this.oneWay, this.requestTime, this.hostTimes, this.wireTimes].join(" ");
  }

  /**
   * `count` requests of `beats` each, the first from beat `offset` of a page. Back-pressure is left out: it holds a
   * request back only while the wire up is busy anyway.
   */
  serve(offset: number, beats: number, count: number): void {
    const { freeAt, oneWay, requestTime, completionBeats, hostTimes, wireTimes, pace } = this;
    const lastTag = this.tags - 1;
    let tag = this.nextTag;
    let sent = freeAt[SENT];
    let up = freeAt[WIRE_UP];
    let host = freeAt[HOST];
    let down = freeAt[WIRE_DOWN];
    let loader = freeAt[LOADER];
    let lastBeat = 0;
    for (let at = offset, request = 0; request < count; request++, tag = tag === lastTag ? 0 : tag + 1) {
      sent = later(sent, freeAt[TAGS + tag]) + 1;
      up = later(sent + 1, up) + requestTime;
      host = later(up + oneWay, host);
      for (const end = at + beats; at < end;) {
        const length = Math.min(end - at, completionBeats - (at & (completionBeats - 1)));
        host += hostTimes[length];
        down = later(host, down) + wireTimes[length];
        loader = later(Math.ceil(down + oneWay), loader);
        if (typeof pace === "number") {
          lastBeat = loader + (length - 1) * pace;
          loader = lastBeat + pace;
        } else {
          for (let beat = 0; beat < length; beat++) loader += pace((lastBeat = loader));
        }
        at += length;
      }
      freeAt[TAGS + tag] = lastBeat + 1;
    }
    this.nextTag = tag;
    freeAt[SENT] = sent;
    freeAt[WIRE_UP] = up;
    freeAt[HOST] = host;
    freeAt[WIRE_DOWN] = down;
    freeAt[LOADER] = loader;
  }
}

/** The designs of a sweep make few different copies. */
const known = new Map<string, number>();
const MOST_KNOWN = 4096;

/** From the first cycle of the move to the one in which the engine sees that it has ended. */
export function uploadCycles(design: Design, host: HostProfile, copy: Copy, pace: Pace): number {
  const servers = new Servers(design, host, pace);
  if (typeof pace !== "number") return follow(servers, design, copy, pace);
  const key = `${servers.key} ${pace} ${design.maxReadRequest} ${copy.hostAddress % PAGE_BYTES} ${copy.bytes}`;
  if (!known.has(key)) {
    if (known.size >= MOST_KNOWN) known.clear();
    known.set(key, follow(servers, design, copy, pace));
  }
  return known.get(key)!;
}

function follow(servers: Servers, design: Design, copy: Copy, pace: Pace): number {
  const splitter = new Splitter(design.maxReadRequest);
  splitter.start(copy);
  const serveUntil = (stop: () => boolean): void => {
    for (; splitter.remaining > 0 && !stop(); splitter.next()) {
      servers.serve(splitter.host % PAGE_BEATS, splitter.beats, 1);
    }
  };
  // Behind the bridge the pace follows the clocks' phase, so no two rounds need be alike.
  serveUntil(() => typeof pace === "number" && splitter.host % PAGE_BEATS === 0);

  // A round is whole pages and uses every tag equally often, so that all rounds ask the same of the servers.
  const requestBeats = design.maxReadRequest / BEAT_BYTES;
  let roundRequests = servers.tags;
  while ((roundRequests * design.maxReadRequest) % PAGE_BYTES !== 0) roundRequests *= 2;
  const roundBytes = roundRequests * design.maxReadRequest;
  const rounds = Math.floor((splitter.remaining * BEAT_BYTES) / roundBytes);
  const skipped = repeat(rounds, servers.freeAt, () => servers.serve(0, requestBeats, roundRequests));

  splitter.start({ ...copy, hostAddress: 0, bytes: splitter.remaining * BEAT_BYTES - rounds * roundBytes });
  serveUntil(() => false);
  return skipped + servers.freeAt[LOADER] + 1;
}

/**
 * Makes `rounds` rounds, but leaves out whole periods and returns the cycles that they would add to all `times`.
 * A round uses only max, + and ceil, so times that all start a whole number of cycles later end just that much later.
 * Once they are such a shift of earlier ones, the rounds between repeat for ever. Brent's method finds the pair.
 */
function repeat(rounds: number, times: Float64Array, round: () => void): number {
  const earlier = times.slice();
  for (let done = 1, earlierRound = 0; done <= rounds; done++) {
    round();
    const shift = times[SENT] - earlier[SENT];
    if (isShifted(times, earlier, shift)) {
      const period = done - earlierRound;
      for (let rest = (rounds - done) % period; rest > 0; rest--) round();
      return Math.floor((rounds - done) / period) * shift;
    }
    if (done >= 2 * earlierRound) {
      earlier.set(times);
      earlierRound = done;
    }
  }
  return 0;
}

function isShifted(times: Float64Array, earlier: Float64Array, shift: number): boolean {
  for (let place = 0; place < times.length; place++) if (times[place] !== earlier[place] + shift) return false;
  return true;
}
