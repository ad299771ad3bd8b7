/** Chooses the benches to run, and finds which of the user's modules each one exercises. */
import { SbmCard } from "../../rtl-model/circuit/card/sbm-card.js";
import { MOST_CLOCKED_CARDS } from "../../rtl-model/engines/limits.js";
import { CardModules } from "../../rtl-model/engines/modules/card-modules.js";
import { neededPaths, unprobeable } from "../../rtl-model/engines/rtl/circuit-probe.js";
import { pathIn } from "../../rtl-model/engines/rtl/stock-paths.js";
import type { Design } from "../../rtl-model/spec/design/design.js";
import { show } from "../../rtl-model/support/basics/wording.js";
import { InputError } from "../../rtl-model/support/errors.js";
import { refuseBlackBoxes } from "../../rtl-model/toolchain/netlist/black-boxes.js";
import { pathOf, scopesOf } from "../../rtl-model/toolchain/netlist/netlist.js";
import type { Outline } from "../../rtl-model/toolchain/netlist/outline.js";
import { type Bench, type BenchKind, kindOf, UnmetNeed } from "./bench.js";
import type { Session } from "./session.js";
import { replacedIn } from "./stand-ins.js";

export interface BenchChoice {
  /** Only the benches whose name or test-plan item holds one of these, or that exercise a replaced module of that name. */
  readonly words?: readonly string[];
  /** Only the bench of exactly this name, even if it exercises no replaced module. */
  readonly bench?: string;
  /** Only the contract benches. */
  readonly contract?: boolean;
  /** Only the benches that exercise a replaced module. */
  readonly onlyReplaced?: boolean;
}

/** A bench that does not apply to the design, or to a stand-in. */
export interface LeftOut {
  readonly item: string;
  readonly name: string;
  readonly checks: BenchKind;
  readonly needs: string;
}

export interface PlannedBench extends Bench {
  /** The replaced modules that it puts to work and checks. */
  readonly exercises?: readonly string[];
}

export interface Plan {
  readonly benches: readonly PlannedBench[];
  readonly leftOut: readonly LeftOut[];
}

/** Those whose name or test-plan item holds any of the words, in any case. No words choose all. */
export function chooseBenches(benches: readonly Bench[], words: readonly string[]): Bench[] {
  const holds = (text: string): boolean => words.some((word) => text.toLowerCase().includes(word.toLowerCase()));
  return benches.filter(({ name, item }) => words.length === 0 || holds(name) || holds(item));
}

export function appliesTo(design: Design, { needs }: Bench): boolean {
  return needs?.isMetBy(design) ?? true;
}

/** For each instance in the stock card, the names of the modules from the card down to it. */
function lineages({ netlist, sockets }: Outline, above: readonly string[] = []): string[][] {
  const own = [...above, netlist.top.moduleName];
  return [own, ...sockets.flatMap(({ outline }) => lineages(outline, own))];
}

/** Refuses stand-ins that no bench of the card could run. */
function requireRunnable({ cardNetlist, design }: Session): void {
  refuseBlackBoxes(cardNetlist, "a bench");
  const ports = scopesOf(cardNetlist).flatMap(({ inputs, outputs }) => [...inputs, ...outputs]);
  const present = new Set([...ports, ...cardNetlist.memories].map(pathOf));
  const missing = neededPaths(design).find((path) => !present.has(pathIn(cardNetlist, path)));
  if (missing) throw unprobeable(missing);
}

/** Gives the function that finds a bench's replaced modules. It throws `UnmetNeed` if the bench cannot judge them. */
function surveyor(session: Session): (bench: Bench) => Promise<string[]> {
  requireRunnable(session);
  const stock = lineages(CardModules.of().outlineOf(SbmCard, session.design));
  const areNested = (a: string, b: string): boolean => stock.some((names) => names.includes(a) && names.includes(b));
  return async (bench) => {
    const held = new Set((await session.rehearse(bench)).flatMap(replacedIn));
    return [...held].filter((name) => bench.focus?.some((module) => areNested(module, name)) ?? true);
  };
}

function benchNamed(all: readonly Bench[], { bench: name, words = [], contract, onlyReplaced }: BenchChoice): Bench {
  if (words.length > 0 || contract || onlyReplaced) {
    throw new InputError("a bench that is chosen by its whole name takes no other choice of benches");
  }
  const found = all.find((bench) => bench.name === name);
  if (!found) throw new InputError(`no bench has the name ${show(name)}; see sbm verify --list`);
  return found;
}

export async function planBenches(session: Session, all: readonly Bench[], choice: BenchChoice = {}): Promise<Plan> {
  const { words = [], contract = false, onlyReplaced = false } = choice;
  const replaced = Object.keys(session.replace);
  const isStock = replaced.length === 0;
  if (onlyReplaced && isStock) throw new InputError("no module is replaced, so no bench exercises one");
  const isOffered = (bench: Bench): boolean => {
    if (contract && kindOf(bench) !== "contract") return false;
    const { contractOf } = bench;
    if (contractOf === undefined) return true;
    return isStock ? contract : contractOf === SbmCard.name || replaced.includes(contractOf);
  };
  const offered = choice.bench === undefined ? all.filter(isOffered) : [benchNamed(all, choice)];
  const modules = words.filter((word) => replaced.includes(word));
  const stray = words.find((word) => !modules.includes(word) && chooseBenches(offered, [word]).length === 0);
  if (stray !== undefined) {
    throw new InputError(`no ${contract ? "contract " : ""}bench matches ${show(stray)}; see sbm verify --list`);
  }

  const survey = isStock ? undefined : surveyor(session);
  const [benches, leftOut]: [PlannedBench[], LeftOut[]] = [[], []];
  const named = chooseBenches(offered, words);
  for (const bench of modules.length > 0 ? offered : named) {
    const isNamed = named.includes(bench);
    const leaveOut = (needs: string): unknown =>
      isNamed && leftOut.push({ item: bench.item, name: bench.name, checks: kindOf(bench), needs });
    if (!appliesTo(session.design, bench)) {
      if (!onlyReplaced) leaveOut(bench.needs!.what);
      continue;
    }
    try {
      // Only a rehearsal tells which benches need a whole ring.
      if (isStock && session.design.fpgas > MOST_CLOCKED_CARDS) await session.rehearse(bench);
      const exercises = await survey?.(bench);
      const isChosen = isNamed || exercises!.some((name) => modules.includes(name));
      if (isChosen && (!onlyReplaced || exercises!.length > 0)) benches.push({ ...bench, exercises });
    } catch (error) {
      if (!(error instanceof UnmetNeed)) throw error;
      leaveOut(error.what);
    }
  }
  if (benches.length > 0 || onlyReplaced) return { benches, leftOut };
  if (leftOut.length === 0) throw new InputError("there is no bench to run");
  throw new InputError(`no chosen bench applies to this design: "${leftOut[0].name}" needs ${leftOut[0].needs}`);
}

/** A run that passes without touching a stand-in would seem to have verified it. One named bench is only a rerun. */
export function requireExercised({ replace }: Session, { benches }: Plan, { bench }: BenchChoice = {}): void {
  if (bench !== undefined) return;
  const idle = Object.keys(replace).filter((name) => !benches.some(({ exercises }) => exercises?.includes(name)));
  if (idle.length === 0) return;
  throw new InputError(
    `no chosen bench exercises your ${idle.join(" or ")}; choose others, or leave that replacement out`,
  );
}
