interface Copy {
  readonly source: Float32Array;
  readonly values: Float32Array<SharedArrayBuffer>;
  users: number;
}

/** Copies of J in shared memory, which is used again. A message would copy J twice for each job, into fresh pages. */
export class SharedCouplings {
  private readonly copies: Copy[] = [];

  /** The copy lasts until `use` ends. Jobs with the same `source` get the same one. */
  async lend<Result>(source: Float32Array, use: (shared: Float32Array) => Promise<Result>): Promise<Result> {
    const copy = this.copies.find((held) => held.source === source) ?? this.copyOf(source);
    copy.users++;
    const result = await use(copy.values);
    // Not after a failure, when a thread may still be reading.
    copy.users--;
    return result;
  }

  private copyOf(source: Float32Array): Copy {
    const idle = this.copies.findIndex(({ users }) => users === 0);
    const spare = idle < 0 ? undefined : this.copies.splice(idle, 1)[0].values.buffer;
    const memory = spare && spare.byteLength >= source.byteLength ? spare : new SharedArrayBuffer(source.byteLength);
    const copy = { source, values: new Float32Array(memory, 0, source.length), users: 0 };
    copy.values.set(source);
    this.copies.push(copy);
    return copy;
  }
}
