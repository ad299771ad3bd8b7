import { range } from "../../../rtl-model/support/basics/numbers.js";
import { Accumulators } from "../../../rtl-model/circuit/mm/accumulators.js";
import { AdderTree } from "../../../rtl-model/circuit/mm/adder-tree.js";
import { MM } from "../../../rtl-model/circuit/mm/mm.js";
import { Multipliers } from "../../../rtl-model/circuit/mm/multipliers.js";
import type { Design } from "../../../rtl-model/spec/design/design.js";
import { type Rounding, roundingsOf } from "../../reference/number-formats.js";
import { accumulated, orderedDotProduct, partialSumCount } from "../../reference/scalar-sb.js";
import type { Bench } from "../../runner/bench.js";
import { bufferTiles } from "../support/memory-layout.js";
import { NEEDS } from "../needs.js";
import { ITEMS } from "../plan-items.js";
import { checkEachCycle, delayLine, episodeFor, type Pins } from "../support/cycle-model.js";
import { cutOf, latenciesOf } from "../support/equations.js";
import { confined, operand } from "../support/operands.js";
import { PortTiming } from "../support/port-timing.js";
import { isStreamed } from "../../../rtl-model/spec/design/j-memory.js";

const LOADING_CYCLES = 16;
/** MM's benches do not look at its syndrome. */
const MACS = [Multipliers, AdderTree, Accumulators].map(({ name }) => name);

interface Framing {
  readonly first: boolean;
  readonly last: boolean;
}

/**
 * Frames passes of random length, with gaps, on `valid_i`, `first_i` and `last_i`. Call the result once a cycle. Integer
 * sums have room for no more than the design's longest pass.
 */
function framePasses({ dut, random, drive }: Pins, design: Design): () => Framing | undefined {
  const longest = design.format === "fixed" ? cutOf(design, design.spins).blocks : Infinity;
  // Some passes must come round to a partial sum again.
  const ending = 0.3 / Math.sqrt(partialSumCount(design));
  let length = 0;
  return () => {
    drive({ valid_i: random.chance(0.75) });
    if (!dut.valid_i.number()) return undefined;
    const framing = { first: length === 0, last: ++length === longest || random.chance(ending) };
    drive({ first_i: framing.first, last_i: framing.last });
    if (framing.last) length = 0;
    return framing;
  };
}

/** Adds terms in the design's order, and expects the totals `latency` cycles after a pass's last. */
function accumulate({ expectIn }: Pins, design: Design, latency: number): (framing: Framing, terms: number[]) => void {
  const [ways, { sum: wide }] = [partialSumCount(design), roundingsOf(design)];
  let rows: number[][] = [];
  return ({ first, last }, terms) => {
    rows = terms.map((term, row) => (first ? [term] : [...rows[row], term]));
    if (last) expectIn(latency, { sums_o: rows.map((row) => accumulated(row, ways, wide)) });
  };
}

function rowSums(design: Design, tile: ArrayLike<number>, x: readonly number[]): number[] {
  const { pr, pc } = design;
  const { sum: wide } = roundingsOf(design);
  // MM takes `pc` positions for each replica.
  return range(x.length / pc).flatMap((replica) => {
    const own = x.slice(replica * pc, (replica + 1) * pc);
    return range(pr).map((row) => orderedDotProduct((column) => tile[column * pr + row], own, pc, wide));
  });
}

/** A multiplier takes anything. A multiplexer in its place flushes nothing and takes ∞·0 for 0, so it gets what a card holds. */
function factorsOf(design: Design): Record<"positions" | "couplings", (pins: Pins, port: string) => number[]> {
  const { state, sum: wide } = roundingsOf(design);
  const isDiscrete = design.algorithm.endsWith("dsb");
  const asStored = design.format !== "fixed" && design.jBits === design.xBits ? state : wide;
  const taken = (round: Rounding) => (pins: Pins, port: string) => pins.dut[port].numbers().map(round);
  const given = (confine: Rounding) => (pins: Pins, port: string) => confined(pins, port, confine);
  return {
    positions: isDiscrete ? given(Math.sign) : design.jBits === 1 ? given(state) : taken(state),
    couplings: isDiscrete ? given((j) => (Number.isFinite(j) ? asStored(j) : 0)) : taken(asStored),
  };
}

/** What a tile's stored values stand for. */
function levelsOf(pins: Pins, stored: ArrayLike<number>): number[] {
  const isBipolar = operand(pins, "bipolar_i", Number)() === 1;
  return Array.from(stored, (value) => (isBipolar ? 2 * value - 1 : value));
}

export const MAC_BENCHES: readonly Bench[] = [
  {
    name: "each product is exact in fixed point, and in floats rounded to even and flushed by itself",
    item: ITEMS.mac,
    run: (context) => {
      const { design } = context;
      const { product } = latenciesOf(design);
      const [{ positions, couplings }, { sum: wide }] = [factorsOf(design), roundingsOf(design)];
      return checkEachCycle(context, Multipliers, design, {
        episodeCycles: episodeFor(product),
        start: (pins) => () => {
          const [x, tile] = [positions(pins, "x_i"), levelsOf(pins, couplings(pins, "j_i"))];
          pins.expectIn(product, { products_o: tile.map((j, lane) => wide(j * x[Math.floor(lane / design.pr)])) });
        },
      });
    },
  },
  {
    name: "the adder tree sums neighbouring pairs",
    item: ITEMS.mac,
    run: (context) => {
      const { design } = context;
      const { tree } = latenciesOf(design);
      const ones = range(design.pc).fill(1);
      return checkEachCycle(context, AdderTree, design, {
        episodeCycles: episodeFor(tree),
        start: (pins) => () => {
          // The data that the DSP blocks pass among themselves is never subnormal.
          const products = confined(pins, "products_i", roundingsOf(design).sum);
          pins.expectIn(tree, { sums_o: rowSums(design, products, ones) });
        },
      });
    },
  },
  {
    name: "the accumulators add valid terms in order and hold a pass's totals",
    item: ITEMS.mac,
    run: (context) => {
      const { design } = context;
      const [latency, { sum: wide }] = [latenciesOf(design).accumulator, roundingsOf(design)];
      return checkEachCycle(context, Accumulators, design, {
        episodeCycles: episodeFor(latency),
        held: ["sums_o"],
        start: (pins) => {
          const [frame, add] = [framePasses(pins, design), accumulate(pins, design, latency)];
          return () => {
            const framing = frame();
            if (framing) add(framing, confined(pins, "terms_i", wide));
          };
        },
      });
    },
  },
  {
    name: "MM multiplies the tiles last loaded by the positions that follow them",
    item: ITEMS.mac,
    focus: MACS,
    run: (context) => {
      const { design } = context;
      const { pr, pc, ramLatency } = design;
      const { mm } = latenciesOf(design);
      const held = isStreamed(design) ? bufferTiles(design) : cutOf(design, design.spins).tiles;
      const places = [...new Set([0, Math.floor(held / 2), held - 1])];
      const tiles = places.map(() => new Float32Array(pr * pc));
      const { positions, couplings } = factorsOf(design);
      let loads = 0;

      const load = (pins: Pins): void => {
        const { dut, drive } = pins;
        const { lanes } = dut.load_data_i.type;
        // A word of a streamed J may hold several tiles.
        const wordsPerTile = (pr * pc) / lanes;
        const [chosen, word] = [loads % places.length, Math.floor(loads / places.length) % Math.ceil(wordsPerTile)];
        const first = places[chosen] * wordsPerTile;
        drive({ load_address_i: Math.floor(first) + word });
        if (!dut.load_valid_i.number()) return;
        const skipped = (first % 1) * lanes;
        tiles[chosen].set(couplings(pins, "load_data_i").slice(skipped, skipped + pr * pc), word * lanes);
        loads++;
      };
      // The card never loads J as it computes, so only the stock module is checked for the clock in which a load counts.
      const { isStock, longest } = PortTiming.of(context, MM, design);
      const computesFrom = isStock ? 0 : LOADING_CYCLES + longest;
      return checkEachCycle(context, MM, design, {
        episodeCycles: computesFrom + episodeFor(mm),
        held: ["sums_o"],
        start: (pins) => {
          const [frame, add] = [framePasses(pins, design), accumulate(pins, design, mm - ramLatency)];
          const untilPositions = delayLine<Framing & { tile: Float32Array }>(ramLatency);
          let age = 0;
          return () => {
            if (!isStock && age >= LOADING_CYCLES) pins.drive({ load_valid_i: 0 });
            pins.drive({ valid_i: 0 });
            const framing = age++ < computesFrom ? undefined : frame();
            const chosen = pins.random.integer(0, places.length - 1);
            if (framing) pins.drive({ tile_i: places[chosen] });
            const read = untilPositions(framing && { ...framing, tile: tiles[chosen].slice() });
            if (read) add(read, rowSums(design, levelsOf(pins, read.tile), positions(pins, "x_i")));
            load(pins);
          };
        },
      });
    },
  },
  {
    name: "the longest row of the largest codes and positions sums without overflow",
    item: ITEMS.mac,
    focus: MACS,
    needs: NEEDS.fixed,
    run: (context) => {
      const { design } = context;
      const { pr, pc, jBits, xBits } = design;
      const [{ blocks }, { mm }] = [cutOf(design, design.spins), latenciesOf(design)];
      const positions = design.algorithm.endsWith("dsb") ? [-1, 1] : [-4, 4 - 2 ** (3 - xBits)];
      const level = -(2 ** (jBits - 1));
      const { longest, inputs } = PortTiming.of(context, MM, design);
      const words = Math.ceil((pr * pc) / inputs.get("load_data_i")!.lanes);
      const stored = jBits === 1 ? 0 : level;
      function* script({ drive, expectIn }: Pins): Generator<void> {
        const quiet = { valid_i: 0, load_valid_i: 0, tile_i: 0 };
        for (const word of range(words)) {
          yield drive({ ...quiet, load_valid_i: 1, load_address_i: word, load_data_i: stored });
        }
        for (let left = longest; left > 0; left--) yield drive(quiet);
        for (const x_i of positions) {
          for (const block of range(blocks)) {
            if (block === blocks - 1) expectIn(mm, { sums_o: blocks * pc * level * x_i });
            yield drive({ ...quiet, valid_i: 1, first_i: block === 0, last_i: block === blocks - 1, x_i });
          }
          for (let left = design.ramLatency; left > 0; left--) yield drive({ ...quiet, x_i });
        }
        for (;;) yield drive(quiet);
      }
      return checkEachCycle(context, MM, design, {
        episodes: 1,
        episodeCycles: words + longest + positions.length * (blocks + design.ramLatency),
        drains: true,
        steady: ["bipolar_i"],
        start: (pins) => {
          if (jBits === 1) pins.drive({ bipolar_i: 1 });
          const cycles = script(pins);
          return () => cycles.next();
        },
      });
    },
  },
];
