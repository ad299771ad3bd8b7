/** The modules that a ring of FPGAs adds, each checked against a model in every cycle. */
import { LinkQueue } from "../../../rtl-model/circuit/links/link-queue.js";
import { LinkReceiver } from "../../../rtl-model/circuit/links/link-receiver.js";
import { LinkSender } from "../../../rtl-model/circuit/links/link-sender.js";
import { Turns } from "../../../rtl-model/circuit/links/turns.js";
import { creditsOf, type LinkParameters, ownQueueDepth } from "../../../rtl-model/circuit/links/words.js";
import { PartialSums } from "../../../rtl-model/circuit/mm/partial-sums.js";
import type { Design } from "../../../rtl-model/spec/design/design.js";
import { range } from "../../../rtl-model/support/basics/numbers.js";
import { encode, type Value } from "../../../rtl-model/support/numbers/values.js";
import type { Port } from "../../kit/port.js";
import { roundingsOf } from "../../reference/number-formats.js";
import type { Bench, BenchContext } from "../../runner/bench.js";
import { NEEDS } from "../needs.js";
import { ITEMS } from "../plan-items.js";
import { checkEachCycle, delayLine, episodeFor } from "../support/cycle-model.js";
import { cutOf } from "../support/equations.js";
import { confined } from "../support/operands.js";
import { sharesArriving } from "../support/ring-equations.js";

const LAST = 2 ** 16;
/** A model follows at most so many words of a share, so that an episode sees many shares end. */
const MOST_WORDS = 5;

export function linksOf(design: Design): LinkParameters[] {
  return (["up", "down"] as const)
    .filter((direction) => sharesArriving(design)[direction] > 0)
    .map((direction) => ({ design, direction }));
}

/** Bit n of a word counts in bit n mod 16 of its check. */
function tagFor(data: Port, place: number, last: boolean): number {
  const { width } = data.type;
  let check = place ^ (last ? LAST / 2 : 0);
  encode(data.type, data.numbers()).forEach((lane, index) => {
    for (const bit of range(width)) check ^= Number((lane >> BigInt(bit)) & 1n) << ((index * width + bit) % 16);
  });
  return check + (last ? LAST : 0);
}

interface Word {
  readonly data: Value;
  readonly tag: number;
  /** The first cycle in which it shows. */
  readonly from: number;
}

function checkQueue(context: BenchContext, depth: number): Promise<void> {
  const parameters = { design: context.design, depth };
  return checkEachCycle(context, LinkQueue, parameters, {
    episodes: 6,
    episodeCycles: episodeFor(4 * depth),
    start: ({ dut, random, drive, expectIn }) => {
      const words: Word[] = [];
      const [inflow, outflow] = random.shuffled([0.9, 0.4]);
      let now = 0;
      return () => {
        const [comes, takes, isFull] = [random.chance(inflow), random.chance(outflow), words.length === depth];
        const shown = words[0]?.from <= now ? words[0] : undefined;
        drive({ valid_i: comes, take_i: takes });
        expectIn(0, { valid_o: shown !== undefined, overflow_o: comes && isFull });
        if (shown) expectIn(0, { data_o: shown.data, tag_o: shown.tag });
        if (shown && takes) words.shift();
        if (comes && !isFull) words.push({ data: dut.data_i.numbers(), tag: dut.tag_i.number(), from: now + 2 });
        now++;
      };
    },
  });
}

function checkSender(context: BenchContext, link: LinkParameters): Promise<void> {
  const hops = sharesArriving(link.design)[link.direction];
  const room = { own: ownQueueDepth(link.design), passed: hops > 1 ? creditsOf(link) : 0 };
  return checkEachCycle(context, LinkSender, link, {
    episodes: 6,
    episodeCycles: episodeFor(6 * Math.max(room.passed, MOST_WORDS * hops)),
    idle: { overflow_o: 0, ...(hops > 1 && { credit_o: 0 }) },
    start: ({ dut, random, drive, expectIn }) => {
      const queues: Record<keyof typeof room, Word[]> = { own: [], passed: [] };
      const [readiness, generosity] = [random.pick([1, 0.5]), random.pick([0.02, 0.8])];
      let [now, share, credits] = [0, 0, room.passed];
      const offer = (name: keyof typeof room): Word | undefined => {
        if (room[name] === 0) return undefined;
        const comes = queues[name].length < room[name] && random.chance(0.7);
        const tag = random.integer(0, LAST - 1) + (random.chance(0.3) ? LAST : 0);
        drive({ [`${name}_valid_i`]: comes, [`${name}_tag_i`]: tag });
        return comes ? { data: dut[`${name}_data_i`].numbers(), tag, from: now + 2 } : undefined;
      };
      return () => {
        const [own, passed] = [offer("own"), offer("passed")];
        const [ready, credit] = [random.chance(readiness), credits < room.passed && random.chance(generosity)];
        drive({ ready_i: ready, ...(hops > 1 && { credit_i: credit }) });
        const [queue, spends] = [share === 0 ? queues.own : queues.passed, share < hops - 1];
        const shown = queue[0]?.from <= now && (credits > 0 || !spends) ? queue[0] : undefined;
        expectIn(0, { valid_o: shown !== undefined, ...(shown && { data_o: shown.data, tag_o: shown.tag }) });
        if (shown && ready) {
          queue.shift();
          if (share > 0) expectIn(1, { credit_o: 1 });
          if (spends) credits--;
          if (shown.tag >= LAST) share = (share + 1) % hops;
        }
        if (credit) credits++;
        if (own) queues.own.push(own);
        if (passed) queues.passed.push(passed);
        now++;
      };
    },
  });
}

function checkReceiver(context: BenchContext, link: LinkParameters): Promise<void> {
  const { design } = link;
  const hops = sharesArriving(design)[link.direction];
  const { blocks } = cutOf(design, design.spins);
  return checkEachCycle(context, LinkReceiver, link, {
    episodes: 6,
    episodeCycles: episodeFor(5 * hops * Math.min(blocks, MOST_WORDS)) + blocks,
    held: ["damaged_o"],
    start: ({ dut, random, drive, expectIn }) => {
      const words = random.pick([blocks, random.integer(1, Math.min(blocks, MOST_WORDS))]);
      const shares: Value[][] = [];
      const haste = random.pick([0.03, 0.6]);
      let [coming, arrived]: [Value[], number] = [[], 0];
      expectIn(0, { damaged_o: 0 });
      return () => {
        const [comes, drops] = [
          shares.length < 2 * hops && random.chance(0.8),
          shares.length > 0 && random.chance(haste),
        ];
        const column = random.integer(0, words - 1);
        drive({ valid_i: comes, release_i: drops, column_i: column });
        const passesOn = comes && arrived % hops < hops - 1;
        expectIn(0, { has_one_o: shares.length > 0, has_all_o: shares.length >= hops, passes_on_o: passesOn });
        if (shares.length > 0) expectIn(design.ramLatency, { x_o: shares[0][column] });
        if (drops) shares.shift();
        if (!comes) return;
        const [last, flipped] = [coming.length === words - 1, random.chance(0.2) ? 1 << random.integer(0, 15) : 0];
        drive({ tag_i: tagFor(dut.data_i, coming.length, last) ^ flipped });
        expectIn(1, { damaged_o: flipped !== 0 });
        coming.push(dut.data_i.numbers());
        if (!last) return;
        shares.push(coming);
        [coming, arrived] = [[], arrived + 1];
      };
    },
  });
}

function checkTurns(context: BenchContext): Promise<void> {
  const { design } = context;
  const { fpgas, overlap } = design;
  const shortest = design.addLatency + design.ramLatency + 1;
  return checkEachCycle(context, Turns, design, {
    episodes: 8,
    episodeCycles: episodeFor(6 * fpgas * shortest),
    start: ({ dut, random, drive, expectIn }) => {
      const tiles = random.pick([1, shortest - 1, shortest, shortest + 1]);
      let [turn, issued, rest] = [0, 0, 0];
      return () => {
        const [up, down, all] = [dut.has_up_i, dut.has_down_i, dut.has_all_i].map((port) => port.number() === 1);
        const isHere = overlap ? turn === 0 || (turn % 2 === 1 ? up : down) : turn > 0 || all;
        const hold = rest > 0 || !isHere;
        const issue = !hold && random.chance(0.8);
        const ends = issue && ++issued === tiles;
        drive({ issue_i: issue, turn_ends_i: ends });
        expectIn(0, { hold_o: hold, own_o: turn === 0, last_o: turn === fpgas - 1, up_o: turn % 2 });
        expectIn(0, { release_up_o: ends && turn % 2 === 1, release_down_o: ends && turn > 0 && turn % 2 === 0 });
        rest = Math.max(0, rest - 1);
        if (!ends) return;
        [turn, issued] = [(turn + 1) % fpgas, 0];
        if (turn > 0) rest = Math.max(0, shortest - tiles);
      };
    },
  });
}

function checkPartialSums(context: BenchContext): Promise<void> {
  const { design } = context;
  const { addLatency, ramLatency, fpgas, format } = design;
  const [{ passes }, { sum: wide }] = [cutOf(design, design.spins), roundingsOf(design)];
  const shortest = addLatency + ramLatency + 1;
  return checkEachCycle(context, PartialSums, design, {
    episodeCycles: episodeFor(6 * shortest),
    start: (pins) => {
      const { dut, random, drive, expectIn } = pins;
      const rows = [...new Set([0, passes >> 1, passes - 1])].map((pass) => ({
        pass,
        idle: shortest,
        turns: 0,
        sums: [0],
      }));
      const untilSums = delayLine<{ row: (typeof rows)[number]; first: boolean }>(ramLatency);
      // Integer sums have room for one subtotal from each card.
      const { fraction } = dut.sums_i.type;
      const aCards = (value: number): number =>
        Math.trunc((value % 2 ** (48 - fraction)) * (2 ** fraction / fpgas)) / 2 ** fraction;
      return () => {
        const row = random.pick(rows);
        const valid = row.idle >= shortest && random.chance(0.8);
        const first = row.turns % fpgas === 0 || random.chance(0.1);
        drive({ valid_i: valid, pass_i: row.pass, first_turn_i: first });
        if (valid) [row.idle, row.turns] = [0, first ? 1 : row.turns + 1];
        for (const each of rows) each.idle++;
        const due = untilSums(valid ? { row, first } : undefined);
        if (!due) return;
        const given = format === "fixed" ? confined(pins, "sums_i", aCards) : dut.sums_i.numbers().map(wide);
        due.row.sums = given.map((sum, lane) => (due.first ? sum : wide(sum + due.row.sums[lane])));
        expectIn(addLatency + 1, { sums_o: due.row.sums });
      };
    },
  });
}

const OF_RING = { item: ITEMS.fpgas, needs: NEEDS.ring } as const;

export const LINK_BENCHES: readonly Bench[] = [
  {
    ...OF_RING,
    name: "a link's queue gives its words in order two clocks on, and reports one that finds no room",
    checks: "contract",
    run: async (context) => {
      for (const depth of new Set([2, ownQueueDepth(context.design)])) await checkQueue(context, depth);
    },
  },
  {
    ...OF_RING,
    name: "a sender sends its own share and then those that it passes on, and never without a credit",
    checks: "contract",
    run: async (context) => {
      for (const link of linksOf(context.design)) await checkSender(context, link);
    },
  },
  {
    ...OF_RING,
    name: "a receiver keeps two steps' shares, passes on those that go further, and finds a bad check",
    checks: "contract",
    run: async (context) => {
      for (const link of linksOf(context.design)) await checkReceiver(context, link);
    },
  },
  {
    ...OF_RING,
    name: "each turn waits for its share, and a short one rests until its sums are back",
    checks: "contract",
    run: checkTurns,
  },
  {
    ...OF_RING,
    name: "partial sums add each pass's subtotals in the order of the turns",
    run: checkPartialSums,
  },
];
