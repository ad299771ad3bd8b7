/**
 * The rows of a watched graph, dealt out to threads. Each shard is a task with its own copy of the runs' state. It
 * advances its own rows, and after each step posts the positions of those that were awake, as a ring's cards do.
 */
import { range, sum } from "../../../support/basics/numbers.js";
import { postedBytes, type PostKernels } from "../kernels/posts.js";
import { LISTED_BYTES } from "../kernels/writing.js";
import type { Arena, Views } from "./arena.js";

/** Short enough to deal the awake rows out evenly, and long enough for a call and for whole cache lines. */
const STRETCH_ROWS = 32;
const LISTED_WORDS = LISTED_BYTES / 4;
/** The words before a post's rows: how many it has, and whether any is irregular. */
const HEADING = { count: 0, irregular: 1 };
const HEADING_BYTES = 16;

interface Post {
  readonly heading: Uint32Array;
  readonly rows: number;
}

export type Stretch = readonly [first: number, rows: number];

export interface Shard {
  readonly stretches: readonly Stretch[];
  readonly rows: number;
  /** The addresses of two lists: its rows, and the others' that it last received. */
  readonly own: number;
  readonly received: number;
  /** For even and odd steps. No shard gets two steps ahead of another, so a post is read before it is written again. */
  readonly posts: readonly number[];
  readonly othersPosts: readonly (readonly number[])[];
}

export function rowsIn(stretches: readonly Stretch[]): Int32Array {
  const all = new Int32Array(sum(stretches.map(([, rows]) => rows)));
  let at = 0;
  for (const [first, rows] of stretches) for (let row = first; row < first + rows; row++) all[at++] = row;
  return all;
}

export function createShards(arena: Arena, size: number, vectors: number, count: number): Shard[] {
  const all = range(Math.ceil(size / STRETCH_ROWS)).map((k): Stretch => {
    return [k * STRETCH_ROWS, Math.min(STRETCH_ROWS, size - k * STRETCH_ROWS)];
  });
  const shards = range(count).map((place) => {
    const stretches = all.filter((_, k) => k % count === place);
    const rows = rowsIn(stretches);
    const [own, received] = [arena.allocate(LISTED_BYTES * rows.length), arena.allocate(LISTED_BYTES * size)];
    const list = arena.words(own, LISTED_WORDS * rows.length);
    rows.forEach((row, k) => (list[LISTED_WORDS * k] = row));
    const posts = range(2).map(() => arena.allocate(HEADING_BYTES + rows.length * postedBytes(vectors)));
    return { stretches, rows: rows.length, own, received, posts };
  });
  return shards.map((shard) => ({
    ...shard,
    othersPosts: shards.filter((other) => other !== shard).map(({ posts }) => posts),
  }));
}

/** Copies a shard's rows from one of its arrays to another shard's. */
export function copyRows(memory: Views, { stretches }: Shard, vectors: number, from: number, to: number): void {
  const bytes = new Uint8Array(memory.memory.buffer);
  for (const [first, rows] of stretches) {
    const [start, end] = [16 * vectors * first, 16 * vectors * (first + rows)];
    bytes.copyWithin(to + start, from + start, from + end);
  }
}

/** One shard's end of the exchange. */
export class ShardExchange {
  /** How many rows the list `received` has. */
  received = 0;
  private readonly own: readonly Post[];
  private readonly others: readonly (readonly Post[])[];

  constructor(
    private readonly kernels: PostKernels,
    memory: Views,
    private readonly shard: Shard,
    private readonly positions: number,
  ) {
    const postAt = (address: number): Post => ({ heading: memory.words(address, 2), rows: address + HEADING_BYTES });
    this.own = shard.posts.map(postAt);
    this.others = shard.othersPosts.map((posts) => posts.map(postAt));
  }

  post(step: number, list: number, count: number, irregular: number): void {
    const { heading, rows } = this.own[step & 1];
    heading[HEADING.count] = count;
    heading[HEADING.irregular] = irregular;
    this.kernels.pack(0, list, count, this.positions, rows);
  }

  /** Takes what the others posted after that step, and returns 1 if any of it is irregular. */
  receive(step: number): number {
    let irregular = 0;
    this.received = 0;
    for (const posts of this.others) {
      const { heading, rows } = posts[step & 1];
      const list = this.shard.received + LISTED_BYTES * this.received;
      this.kernels.unpack(0, list, heading[HEADING.count], this.positions, rows);
      this.received += heading[HEADING.count];
      irregular |= heading[HEADING.irregular];
    }
    return irregular;
  }
}
