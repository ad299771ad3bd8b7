import { grouped } from "../../../rtl-model/support/basics/numbers.js";
import { count } from "../../../rtl-model/support/basics/wording.js";
import type { Faults } from "../../solving/solver/faults.js";
import { hanging } from "../terminal/entries.js";

/** A line for each fault injected and each one found, in the order of time. */
export function faultLines({ injected, detected, retries }: Faults): string[] {
  const events = [
    ...injected.map(({ kind, strike, outcome }) => ({
      cycle: strike?.cycle ?? Infinity,
      text: strike ? `${kind}: ${strike.what} (${outcome})` : `${kind}: never struck`,
    })),
    ...detected.map(({ cycle, code, reason }) => ({ cycle, text: `found ${code}: ${reason}` })),
  ];
  const lines = events
    .sort((a, b) => a.cycle - b.cycle || 0)
    .map(({ cycle, text }) => (cycle === Infinity ? text : `cycle ${grouped(cycle)}, ${text}`))
    .flatMap(hanging);
  return [
    ...lines,
    `${count(injected.length, "fault")} injected, ${detected.length} detected, ${retries} ${retries === 1 ? "retry" : "retries"}`,
  ];
}
