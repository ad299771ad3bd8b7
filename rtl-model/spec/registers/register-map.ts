/** The card's registers, written once. The decoder, the host's accessors and docs/reference/registers.md all come from here. */
import { ALGORITHMS } from "../design/algorithms.js";
import { type Design, FORMATS, J_MEMORIES } from "../design/design.js";
import { linkTimingOf } from "../design/link-timing.js";
import { runsPerStart } from "../design/replicas.js";
import { isStreamed, type StreamPace, streamPaceOf } from "../design/j-memory.js";
import type { CardTiming } from "../design/timing.js";
import { BEAT_SUM_BITS, SYNDROME_BITS } from "./checksums.js";
import { hasBanks } from "../design/banks.js";

type Access = "constant" | "read-only" | "read-write" | "pulse" | "write-1-to-clear";

/** The latencies that the registers tell the host. */
export type Latencies = Pick<CardTiming, "lambda" | "generator" | "sweep" | "checksumWait" | "memory">;

type Constant = (design: Design, latencies: Latencies) => number;

export interface Field<Kind extends Access = Access> {
  readonly low: number;
  /** At most 53, so that a number holds it. */
  readonly width: number;
  /**
   * `constant` is fixed by the design and `read-only` follows the hardware; `pulse` acts on a written 1 and reads 0;
   * `write-1-to-clear` is set by the hardware. All but constants reset to 0.
   */
  readonly access: Kind;
  readonly summary: string;
  /** Holds the bits of a float32. */
  readonly float?: true;
  readonly value?: Constant;
}

export interface Register {
  /** In bytes. Every register has 64 bits, and either half may be accessed alone. */
  readonly offset: number;
  readonly summary: string;
  /** Ignores writes while the core is busy. */
  readonly locked?: true;
  /** Which designs have it, if not all: the summary says so too. In the others it has no ports, and is as an unmapped offset. */
  readonly only?: (design: Design) => boolean;
  readonly fields: Readonly<Record<string, Field>>;
}

export const MMIO_BYTES = 4096;
/** What a read gives that the card does not answer. */
export const ALL_ONES = 2n ** 64n - 1n;
export const SBM_GUID = "5b3a71c6-d048-4e19-9f27-6c8e0b14a2d5";

export const OUTER_LATENCY_UNIT = 256;

export const INTERRUPT_VECTORS = { dma: 0, core: 1 } as const;

function field<Kind extends Access>(access: Kind, low: number, width: number, summary: string): Field<Kind> {
  return { access, low, width, summary };
}

function constant(low: number, width: number, summary: string, value: Constant): Field<"constant"> {
  return { ...field("constant", low, width, summary), value };
}

function float(low: number, summary: string): Field<"read-write"> {
  return { ...field("read-write", low, 32, summary), float: true };
}

function streamPace(low: number, width: number, name: keyof StreamPace, summary: string): Field<"constant"> {
  return constant(low, width, summary, ({ clockMHz }, { memory }) => streamPaceOf(memory!, clockMHz)[name]);
}

function codesOf(names: readonly string[]): string {
  return `${names.map((name, code) => `${code} ${name}`).join(", ")}.`;
}

function guidWord(low: number, index: number): Field<"constant"> {
  const word = Number(BigInt.asUintN(32, BigInt(`0x${SBM_GUID.replaceAll("-", "")}`) >> BigInt(32 * index)));
  return constant(low, 32, `Bits ${32 * index + 31}:${32 * index}.`, () => word);
}

function inRing({ fpgas }: Design): boolean {
  return fpgas > 1;
}

const BANK_FIELDS = {
  couplings: field("read-write", 0, 1, "The bank of J."),
  fields: field("read-write", 1, 1, "The bank of h."),
};

export const REGISTERS = {
  header: {
    offset: 0x00,
    summary: "The Device Feature Header.",
    fields: {
      revision: constant(12, 4, "The version of this map: 1.", () => 1),
      last: constant(40, 1, "1: no feature follows.", () => 1),
      type: constant(60, 4, "1: an accelerator.", () => 1),
    },
  },
  guidLow: {
    offset: 0x08,
    summary: "The accelerator's GUID.",
    fields: { word0: guidWord(0, 0), word1: guidWord(32, 1) },
  },
  guidHigh: {
    offset: 0x10,
    summary: "The GUID, continued.",
    fields: { word2: guidWord(0, 2), word3: guidWord(32, 3) },
  },
  scratch: {
    offset: 0x18,
    summary: "Has no effect; for trying MMIO.",
    fields: { low: field("read-write", 0, 32, "Anything."), high: field("read-write", 32, 32, "Anything.") },
  },
  capacity: {
    offset: 0x20,
    summary: "What the card holds.",
    fields: {
      spins: constant(0, 32, "The largest problem.", (design) => design.spins),
      resultRuns: constant(32, 16, "The most runs in one start.", runsPerStart),
      extraReplicas: constant(
        48,
        8,
        "One less than the runs that share each read of J.",
        (design) => design.replicas - 1,
      ),
      bridged: constant(63, 1, "The registers and the DMA engine have a clock of their own.", (design) =>
        Number(design.dmaClockMHz !== null),
      ),
    },
  },
  shape: {
    offset: 0x28,
    summary: "The core's parallelism, which fixes how J is laid out.",
    fields: {
      pr: constant(0, 16, "Rows that a unit sums at once.", (design) => design.pr),
      pc: constant(16, 16, "Columns a clock.", (design) => design.pc),
      pb: constant(32, 16, "MMTE units.", (design) => design.pb),
      tePipelines: constant(48, 16, "TE pipelines in all.", (design) => design.tePipelines),
    },
  },
  pace: {
    offset: 0x30,
    summary: "What the host needs to set time-outs.",
    fields: {
      clockKHz: constant(0, 32, "The core clock.", (design) => Math.round(design.clockMHz * 1000)),
      lambda: constant(
        32,
        16,
        "λ, the depth of the loop; the least it can be, if it varies.",
        (_, { lambda }) => lambda,
      ),
      outerLatency: constant(
        48,
        16,
        `The longest latency outside the loop, in whole units of ${OUTER_LATENCY_UNIT} clocks.`,
        (_, { generator, sweep, checksumWait }) =>
          Math.floor(Math.max(generator, sweep, checksumWait) / OUTER_LATENCY_UNIT),
      ),
    },
  },
  numerics: {
    offset: 0x38,
    summary: "The datapath, which fixes how the host encodes J and h.",
    fields: {
      format: constant(0, 8, codesOf(FORMATS), (design) => FORMATS.indexOf(design.format)),
      algorithm: constant(8, 8, codesOf(ALGORITHMS), (design) => ALGORITHMS.indexOf(design.algorithm)),
      xBits: constant(16, 8, "The width of x and p.", (design) => design.xBits),
      jBits: constant(24, 8, "The width of J.", (design) => design.jBits),
      overlap: constant(32, 1, "Write-back overlaps compute.", (design) => Number(design.overlap)),
      noJCheck: constant(
        33,
        1,
        "J cannot be read back: `control.sweep` does nothing, and `jCheck` reads 0.",
        (design) => Number(!design.jCheck),
      ),
      jMemory: constant(34, 2, `Where J is kept: ${codesOf(J_MEMORIES)}`, (design) =>
        J_MEMORIES.indexOf(design.jMemory),
      ),
      inRing: constant(40, 1, "The card is one of a ring of FPGAs, and has `ringShape`.", (design) =>
        Number(inRing(design)),
      ),
      twoBanks: constant(44, 1, "J and h have two banks: see `runBanks` and `loadBanks`.", (design) =>
        Number(hasBanks(design)),
      ),
    },
  },
  control: {
    offset: 0x40,
    summary: "Commands.",
    fields: {
      start: field("pulse", 0, 1, "Starts the runs and clears the counters."),
      sweep: field("pulse", 1, 1, "Reads back the last start's J into `jCheck`. Ignored while either is under way."),
    },
  },
  status: {
    offset: 0x48,
    summary: "The state of the core.",
    fields: {
      busy: field("read-only", 0, 1, "High from start until the last run's spins are in the result buffer."),
      done: field("write-1-to-clear", 1, 1, "The runs have ended."),
      refused: field(
        "write-1-to-clear",
        2,
        1,
        "A start was ignored: the core was busy or sweeping J, or a count was 0 or too large.",
      ),
    },
  },
  interrupts: {
    offset: 0x50,
    summary: "Which events send an interrupt.",
    fields: {
      dma: field(
        "read-write",
        0,
        1,
        "Vector 0: a descriptor that asks for it has ended, or the DMA engine has halted.",
      ),
      core: field("read-write", 1, 1, "Vector 1: the runs have ended."),
    },
  },
  problem: {
    offset: 0x60,
    summary: "The size of the job.",
    locked: true,
    fields: {
      size: field("read-write", 0, 32, "Spins, from 1 to `capacity.spins`."),
      steps: field("read-write", 32, 24, "Steps in a run, at least 1."),
    },
  },
  runs: {
    offset: 0x68,
    summary: "Which runs to make.",
    locked: true,
    fields: {
      count: field("read-write", 0, 16, "From 1 to `capacity.resultRuns`."),
      first: field("read-write", 32, 32, "The first run's number, which with the seed picks its initial state."),
    },
  },
  seed: {
    offset: 0x70,
    summary: "The random generator's key.",
    locked: true,
    fields: { low: field("read-write", 0, 32, "Bits 31:0."), high: field("read-write", 32, 32, "Bits 63:32.") },
  },
  dynamics: {
    offset: 0x78,
    summary: "Coefficients of FX and FP.",
    locked: true,
    fields: { dt: float(0, "Δt; for aSB its sub-step, Δt / 2."), eta: float(32, "η.") },
  },
  coupling: {
    offset: 0x80,
    summary: "What the stored J means.",
    locked: true,
    fields: {
      gain: float(0, "Δt·η times the scale of the stored J."),
      bipolar: field("read-write", 32, 1, "In a 1-bit J, 0 stands for −1 rather than 0, except on the diagonal."),
    },
  },
  ramp: {
    offset: 0x88,
    summary: "α = step x slope.",
    locked: true,
    fields: { alpha0: float(0, "α0."), slope: float(32, "α0 / steps.") },
  },
  variant: {
    offset: 0x90,
    summary: "Coefficients that only some algorithms use.",
    locked: true,
    fields: { heat: float(0, "γ·Δt, for heated SB."), chaos: float(32, "A, for GbSB.") },
  },
  cycles: {
    offset: 0xa0,
    summary: "A counter.",
    fields: { count: field("read-only", 0, 52, "Cycles in which the core was busy.") },
  },
  macCycles: {
    offset: 0xa8,
    summary: "A counter.",
    fields: { count: field("read-only", 0, 52, "Cycles in which the MAC array took a tile of J.") },
  },
  stallCycles: {
    offset: 0xb0,
    summary: "A counter.",
    fields: { count: field("read-only", 0, 52, "Cycles in which MM waited for TE.") },
  },
  stepCycles: {
    offset: 0xb8,
    summary: "A counter.",
    fields: { count: field("read-only", 0, 32, "Cycles in the last whole step.") },
  },
  saturations: {
    offset: 0xc0,
    summary: "A counter, renewed as a start's last run ends.",
    fields: { count: field("read-only", 0, 52, "Updates of a spin that a number's range has changed.") },
  },
  ring: {
    offset: 0x100,
    summary: "The ring of descriptors in host memory.",
    fields: {
      base: field("read-write", 0, 48, "Its I/O address; the low 6 bits are ignored."),
      slotsLog2: field("read-write", 48, 4, "It has 2 to this power slots."),
    },
  },
  doorbell: {
    offset: 0x108,
    summary: "Hands descriptors to the DMA engine.",
    fields: { tail: field("read-write", 0, 16, "Descriptors written so far, modulo 65,536.") },
  },
  dmaStatus: {
    offset: 0x110,
    summary: "The state of the DMA engine.",
    fields: {
      head: field("read-only", 0, 16, "Descriptors ended so far, modulo 65,536."),
      fault: field(
        "read-only",
        16,
        2,
        "Why it has halted until reset: 1 a bad descriptor, 2 a refused or poisoned read.",
      ),
    },
  },
  dmaCheck: {
    offset: 0x120,
    summary: "The checksum of all beats copied since reset, either way. It reads 0 while descriptors are pending.",
    fields: {
      syndrome: field("read-only", 0, SYNDROME_BITS, "The exclusive or of 1 + twice the card address of each 1 bit."),
      beats: field("read-only", SYNDROME_BITS, BEAT_SUM_BITS, "The sum of 1 + each beat's card address, in beats."),
    },
  },
  jCheck: {
    offset: 0x128,
    summary: "What the last sweep found in J memory.",
    fields: {
      syndrome: field("read-only", 0, SYNDROME_BITS, "As in `dmaCheck`; 0 during the sweep."),
      busy: field("read-only", SYNDROME_BITS, 1, "The sweep is under way."),
    },
  },
  mmioCheck: {
    offset: 0x130,
    summary: "The signature of all register traffic since reset.",
    fields: { signature: field("read-only", 0, 32, "Of the 64 data bits of each earlier write and reply, in order.") },
  },
  runBanks: {
    offset: 0x180,
    summary: "Only with `jBanks=2`: the banks that the next start reads. A sweep reads that of the last start.",
    locked: true,
    only: hasBanks,
    fields: BANK_FIELDS,
  },
  loadBanks: {
    offset: 0x188,
    summary: "Only with `jBanks=2`: the banks that DMA writes. Change it only while no descriptor is pending.",
    only: hasBanks,
    fields: BANK_FIELDS,
  },
  ringShape: {
    offset: 0x200,
    summary: "Only in a ring of FPGAs: its size, and what the host needs to set time-outs.",
    only: inRing,
    fields: {
      fpgas: constant(0, 8, "The cards.", (design) => design.fpgas),
      flightCycles: constant(8, 24, "A link's latency in clocks.", (design) => linkTimingOf(design).flightCycles),
      wordCycles: constant(32, 32, "The clocks that a word of X'mem takes on it, rounded up.", (design) =>
        Math.ceil(linkTimingOf(design).wordCycles),
      ),
    },
  },
  slice: {
    offset: 0x208,
    summary: "Only in a ring of FPGAs: this card's part of the problem.",
    only: inRing,
    locked: true,
    fields: {
      first: field("read-write", 0, 32, "Its first spin. Those from `problem.size` on are padding."),
      share: field("read-write", 32, 32, "Its spins, from 1 to a card's capacity, and as many on every card."),
    },
  },
  ringStallCycles: {
    offset: 0x210,
    summary: "Only in a ring of FPGAs: a counter.",
    only: inRing,
    fields: { count: field("read-only", 0, 52, "Cycles in which MM waited for its next turn.") },
  },
  ringStatus: {
    offset: 0x218,
    summary: "Only in a ring of FPGAs: the state of the links.",
    only: inRing,
    fields: { damaged: field("read-only", 0, 1, "Since reset, a word has failed its check or found no room.") },
  },
  jStream: {
    offset: 0x240,
    summary: "What the host needs to wait for a J in the board's memory. Only with such a J.",
    only: isStreamed,
    fields: {
      clocksPerMiB: streamPace(0, 32, "clocksPerMiB", "The pace of a long stream, in the core's clocks."),
      longestWait: streamPace(32, 24, "longestWait", "The most clocks that a burst may take beyond that."),
      burstLog2: streamPace(56, 8, "burstLog2", "A burst of all channels has 2 to this power bytes."),
    },
  },
  memoryStallCycles: {
    offset: 0x248,
    summary: "A counter. Only with J in the board's memory.",
    only: isStreamed,
    fields: { count: field("read-only", 0, 52, "Cycles in which MM waited for nothing but a tile of J.") },
  },
} as const satisfies Record<string, Register>;

export type RegisterName = keyof typeof REGISTERS;
export type FieldName<Name extends RegisterName> = keyof (typeof REGISTERS)[Name]["fields"] & string;

/** Those that only some designs have. */
export type OptionalRegister = {
  [Name in RegisterName]: (typeof REGISTERS)[Name] extends { only: unknown } ? Name : never;
}[RegisterName];

/** `register_field` for each field with one of these kinds of access. */
export type FieldsWith<Kind extends Access, Names extends RegisterName = RegisterName> = {
  [Name in Names]: {
    [Key in FieldName<Name>]: (typeof REGISTERS)[Name]["fields"][Key] extends Field<Kind> ? `${Name}_${Key}` : never;
  }[FieldName<Name>];
}[Names];

/** The map as plain data. */
export const REGISTER_LIST = Object.entries<Register>(REGISTERS) as readonly (readonly [RegisterName, Register])[];

export function registersOf(design: Design): typeof REGISTER_LIST {
  return REGISTER_LIST.filter(([, { only }]) => only?.(design) ?? true);
}

/** A register's name for messages, or the offset itself where none starts there. */
export function registerAt(offset: number): string {
  return REGISTER_LIST.find(([, register]) => register.offset === offset)?.[0] ?? `0x${offset.toString(16)}`;
}
