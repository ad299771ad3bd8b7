import { checkOptionKeys } from "../../support/checks.js";
import { type ClockDomain, mainClock, MAX_CLOCKS, Timeline } from "../netlist/clocks.js";
import type { Netlist } from "../netlist/netlist.js";
import { ElaborationError } from "./errors.js";

export interface ClockOptions {
  /** The frequency over the main clock's, such as 250 / 400. */
  readonly ratio: number;
  /** The part of its own period by which the clock lags, from 0 up to 1. Default 0. */
  readonly phase?: number;
}

const MAX_RATIO = 1e6;

/** A clock beside the main one. */
export function clockDomain(name: string, options: ClockOptions): ClockDomain {
  checkOptionKeys("clockDomain", options, ["ratio", "phase"], ElaborationError);
  const { ratio, phase = 0 } = options;
  if (typeof name !== "string" || name === "" || name === mainClock.name) {
    throw new ElaborationError(`${JSON.stringify(name)} cannot be the name of a new clock`);
  }
  if (typeof ratio !== "number" || !(ratio >= 1 / MAX_RATIO && ratio <= MAX_RATIO)) {
    throw new ElaborationError(`the ratio of "${name}" must be from ${1 / MAX_RATIO} to ${MAX_RATIO}, not ${ratio}`);
  }
  if (typeof phase !== "number" || !(phase >= 0 && phase < 1)) {
    throw new ElaborationError(`the phase of "${name}" must be at least 0 and below 1, not ${phase}`, {
      hint: "it is a part of the clock's period, so 90° is 0.25",
    });
  }
  return Object.freeze({ name, ratio, phase });
}

/** The netlist's own object for a clock, which it takes up if need be; undefined for the main one. */
export function clockIn({ clocks }: Netlist, given: ClockDomain): ClockDomain | undefined {
  if (typeof given?.ratio !== "number") {
    throw new ElaborationError(`expected a clock but got ${String(given)}`, { hint: "make one with clockDomain()" });
  }
  const { name, ratio, phase } = given;
  const known = clocks.find((clock) => clock.name === name);
  if (known && (known.ratio !== ratio || known.phase !== phase)) {
    throw new ElaborationError(
      `the clock "${name}" has the ratio ${ratio} and the phase ${phase} here, but ${known.ratio} and ${known.phase} elsewhere`,
    );
  }
  if (known) return known === mainClock ? undefined : known;
  if (clocks.push(clockDomain(name, { ratio, phase })) > MAX_CLOCKS) {
    throw new ElaborationError(`a circuit may have at most ${MAX_CLOCKS} clocks`);
  }
  if (!new Timeline(clocks).isCountable) {
    throw new ElaborationError(`with "${name}", the clocks have no common time step that fits 62 bits`, {
      hint: "give the ratios and phases fewer digits",
    });
  }
  return clocks.at(-1);
}
