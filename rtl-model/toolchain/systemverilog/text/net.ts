import { concatenate, sized } from "./syntax.js";

/** A declared signal. Its methods give the text that reads it, and remember what was read. */
export class Net {
  private readonly reads: [low: number, end: number][] = [];

  constructor(
    readonly name: string,
    readonly width: number,
  ) {}

  get isRead(): boolean {
    return this.reads.length > 0;
  }

  all(): string {
    return this.bits(0, this.width);
  }

  /** `low` may be an expression, which lint takes to reach every bit. */
  bits(low: number | string, width: number): string {
    if (typeof low === "string") return `${this.all()}[${low}${width === 1 ? "" : ` +: ${width}`}]`;
    this.reads.push([low, low + width]);
    return this.range(low, low + width);
  }

  /** As `bits`, with zeros for the bits that the net lacks. */
  padded(low: number, width: number): string {
    const present = Math.min(width, this.width - low);
    if (present <= 0) return sized(width, 0);
    return concatenate([...(present < width ? [sized(width - present, 0)] : []), this.bits(low, present)]);
  }

  unreadParts(): string[] {
    const parts: string[] = [];
    let covered = 0;
    for (const [low, end] of [...this.reads.toSorted(([a], [b]) => a - b), [this.width, this.width]]) {
      if (low > covered) parts.push(this.range(covered, low));
      covered = Math.max(covered, end);
    }
    return parts;
  }

  private range(low: number, end: number): string {
    if (end - low === this.width) return this.name;
    return end - low === 1 ? `${this.name}[${low}]` : `${this.name}[${end - 1}:${low}]`;
  }
}
