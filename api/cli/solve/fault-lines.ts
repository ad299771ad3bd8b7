import { wrapWords } from "../../../reports/text/layout.js";
import { grouped } from "../../../rtl-model/basics/numbers.js";
import { count } from "../../problems/wording.js";
import type { Faults } from "../../solver/faults.js";

/** A line for each fault injected and each one found, in the order of time. */
export function faultLines({ injected, detected, retries }: Faults, width: number): string[] {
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
    .flatMap((text) => wrapWords(text.split(" "), width - 2).map((line, k) => (k === 0 ? line : `  ${line}`)));
  return [
    ...lines,
    `${count(injected.length, "fault")} injected, ${detected.length} detected, ${retries} ${retries === 1 ? "retry" : "retries"}`,
  ];
}
