/** Writes straight-line SIMD code with the DSP block's arithmetic, for the compiler's kernels and the fast engine's. */
import { isFloat32, type SignalType } from "../../support/numbers/types.js";
import * as floats from "./floats.js";
import * as narrow from "./narrow-floats.js";
import { i32x4 } from "./units.js";

/** Each lane is a whole number in this span, modulo 2^32, of which only the low `width` bits are the circuit's. */
export interface Span {
  readonly least: number;
  readonly most: number;
  readonly width: number;
}

/** A value in a SIMD register. */
export interface Held {
  readonly code: string;
  readonly bounds: floats.Bounds;
  /** Whether NaN lanes may still have whatever bits the processor gave them. */
  readonly looseNaNs: boolean;
  /** Only for integers that may have stray high bits. */
  readonly span?: Span;
  /** Loads behind this value since the last pin. */
  readonly loads: number;
}

/**
 * V8 keeps loads in order but puts arithmetic off until a store needs it, so a long expression first loads
 * everything and spills it. A dummy store (a pin) after this many loads keeps it in registers, at twice the speed.
 */
const LOADS_BETWEEN_PINS = 8;

export class SimdWriter {
  readonly lines: string[] = [];
  private nextLocal = 0;
  private localsUsed = 0;

  /**
   * `sink` is a pointer to 16 bytes that pins may overwrite. A pinned value counts as `loadsOfPinned` loads: with 0, only
   * the lowest sums of a tree are pinned, which saves stores where V8 has no registers left for the upper ones anyway.
   */
  constructor(
    private readonly sink: string,
    private readonly loadsOfPinned = LOADS_BETWEEN_PINS / 2,
  ) {}

  get locals(): string[] {
    return Array.from({ length: this.localsUsed }, (_, k) => `(local $v${k} v128)`);
  }

  get declarations(): string {
    return this.locals.join(" ");
  }

  /** No value held so far will be used again. */
  reuseLocals(): void {
    this.nextLocal = 0;
  }

  /** Evaluates an expression here, once. */
  bind(code: string): string {
    const local = `$v${this.nextLocal++}`;
    this.localsUsed = Math.max(this.localsUsed, this.nextLocal);
    this.lines.push(`(local.set ${local} ${code})`);
    return `(local.get ${local})`;
  }

  load(code: string, bounds: floats.Bounds): Held {
    return { code: this.bind(code), bounds, looseNaNs: false, loads: 1 };
  }

  arithmetic(instruction: "add" | "sub" | "mul", left: Held, right: Held): Held {
    const [a, b] = [this.flushed(left), this.flushed(right)];
    const code = this.bind(`(f32x4.${instruction} ${a.code} ${b.code})`);
    const bounds = (instruction === "mul" ? floats.productBounds : floats.sumBounds)(a.bounds, b.bounds);
    return this.pinned(this.flushed({ code, bounds, looseNaNs: true, loads: a.loads + b.loads }));
  }

  flushed(value: Held): Held {
    if (!floats.maybeSubnormal(value.bounds)) return value;
    return { ...value, code: this.bind(floats.flush(value.code)), bounds: floats.FLUSHED };
  }

  /** Rounds float32 lanes as `toFloat(type)` does, but keeps them as float32. */
  narrowed(value: Held, type: SignalType): Held {
    const { code, bounds } = this.flushed(value);
    if (isFloat32(type)) return { ...value, code, bounds };
    const rounded = narrow.round(type, code, (part) => this.bind(part));
    return { code: this.bind(rounded), bounds: narrow.narrowBounds(type, bounds), looseNaNs: true, loads: value.loads };
  }

  /** Between float32 and the 16 bits of a narrow float, in either direction. */
  converted(value: Held, from: SignalType, to: SignalType): Held {
    const bind = (part: string): string => this.bind(part);
    if (isFloat32(from)) {
      const code = bind(narrow.toCodes(to, this.exact(this.narrowed(value, to)).code));
      return { code, bounds: floats.ANY_FLOAT, looseNaNs: false, loads: value.loads };
    }
    const code = bind(narrow.fromCodes(from, value.code, bind));
    return { code, bounds: narrow.narrowBounds(from, floats.ANY_FLOAT), looseNaNs: true, loads: value.loads };
  }

  /** With the bits that the circuit would have. */
  exact({ span, ...value }: Held): Held {
    if (span && span.width < 32 && !(span.least >= 0 && span.most < 2 ** span.width)) {
      return { ...value, code: this.bind(i32x4.apply("and", value.code, i32x4.constant(2 ** span.width - 1))) };
    }
    return value.looseNaNs ? { ...value, code: this.bind(floats.quietNaNs(value.code)), looseNaNs: false } : value;
  }

  pinned(value: Held): Held {
    if (value.loads < LOADS_BETWEEN_PINS) return value;
    this.lines.push(`(v128.store ${this.sink} ${value.code})`);
    return { ...value, loads: this.loadsOfPinned };
  }
}
