/** A random search that narrows around its best trials. A longer one begins with all the trials of a shorter one. */
import { SeededRandom } from "../../inputs/market/random.js";
import { byPromise, type Score } from "./ranking.js";
import type { Space } from "./space.js";
import type { TunedSettings } from "./trial.js";

export interface Scored {
  readonly settings: TunedSettings;
  readonly score: Score;
}

/** All of the first trials explore, and later every second. */
const EXPLORING = { first: 16, every: 2, stride: 1.2, shareFromStart: 0.15 };
/** The others move from one of the best few, by a stride in this range. */
const REFINING = { parents: 4, least: 0.1, most: 0.8 };
/** Proposals in a row that are repeats or refused, after which the space counts as used up. */
const PATIENCE = 200;

/** `attempt` gives undefined for settings that the card refuses, which then cost no trial. */
export async function search<Trial extends Scored>(
  space: Space,
  budget: number,
  seed: number,
  attempt: (settings: TunedSettings) => Promise<Trial | undefined>,
): Promise<Trial[]> {
  const random = new SeededRandom(seed);
  const trials: Trial[] = [];
  const seen = new Set<string>();
  for (let wasted = 0; trials.length < budget && wasted < PATIENCE; wasted++) {
    const settings = seen.size === 0 ? space.start : propose(space, trials, random);
    const key = JSON.stringify(settings);
    const trial = seen.has(key) ? undefined : await attempt(settings);
    seen.add(key);
    if (!trial) continue;
    trials.push(trial);
    wasted = 0;
  }
  return trials;
}

function propose(space: Space, trials: readonly Scored[], random: SeededRandom): TunedSettings {
  if (trials.length < EXPLORING.first || trials.length % EXPLORING.every === 0) {
    const from = random.uniform() < EXPLORING.shareFromStart ? space.start : space.centre;
    return space.move(from, () => EXPLORING.stride * random.normal());
  }
  const ranked = trials.toSorted((a, b) => byPromise(a.score, b.score));
  const parent = ranked[Math.floor(random.uniform() * REFINING.parents)];
  const stride = REFINING.least * (REFINING.most / REFINING.least) ** random.uniform();
  return space.move(parent.settings, () => stride * random.normal());
}
