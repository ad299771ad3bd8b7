/** A set of nodes that adds, removes and draws one in constant time. */
export class NodePool {
  size = 0;
  readonly #nodes: Int32Array;
  readonly #places: Int32Array;

  constructor(capacity: number) {
    this.#nodes = new Int32Array(capacity);
    this.#places = new Int32Array(capacity).fill(-1);
  }

  has(node: number): boolean {
    return this.#places[node] >= 0;
  }

  add(node: number): void {
    if (this.has(node)) return;
    this.#places[node] = this.size;
    this.#nodes[this.size++] = node;
  }

  delete(node: number): void {
    const place = this.#places[node];
    if (place < 0) return;
    const last = this.#nodes[--this.size];
    this.#nodes[place] = last;
    this.#places[last] = place;
    this.#places[node] = -1;
  }

  /** `fraction` is from 0 to below 1. */
  at(fraction: number): number {
    return this.#nodes[Math.floor(fraction * this.size)];
  }

  list(): number[] {
    return Array.from(this.#nodes.subarray(0, this.size));
  }
}
