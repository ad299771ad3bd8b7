/** Injected faults, and what became of them. */
import { DriverError } from "../../../driver/errors.js";
import type { Detection } from "../../../hal/machine/retry.js";
import type { Injected } from "../../../rtl-model/board/faults/injector.js";
import type { FaultKind } from "../../../rtl-model/board/faults/plan.js";
import { count } from "../../../rtl-model/support/basics/wording.js";

export interface FaultOptions {
  /** Faults to inject, placed by the job's seed. Each `random` stands for one to three of any kind. */
  readonly inject?: readonly (FaultKind | "random")[];
  /** How often to reset the card and start the job over after a fault. Default 3. */
  readonly retries?: number;
}

export const DEFAULT_RETRIES = 3;

export interface InjectedFault extends Injected {
  /**
   * Of the attempt that it struck in: `retried` if that failed, `fatal` if no other followed, or else `harmless`; but
   * `unnoticed` if the design lacks the check that would find it.
   */
  readonly outcome: "not struck" | "harmless" | "unnoticed" | "retried" | "fatal";
}

export interface Faults {
  readonly injected: readonly InjectedFault[];
  /** What the driver found, which is one for each failed attempt. */
  readonly detected: readonly Detection[];
  readonly retries: number;
}

export function reportFaults(injected: readonly Injected[], detected: readonly Detection[], gaveUp: boolean): Faults {
  const retries = detected.length - Number(gaveUp);
  const outcomeOf = ({ kind, strike }: Injected): InjectedFault["outcome"] => {
    if (!strike) return "not struck";
    const attempt = detected.findIndex(({ cycle }) => strike.cycle <= cycle);
    // A card that checks J never ends an attempt well after such a flip.
    if (attempt < 0) return kind === "flipped-memory" ? "unnoticed" : "harmless";
    return attempt < retries ? "retried" : "fatal";
  };
  return { injected: injected.map((fault) => ({ ...fault, outcome: outcomeOf(fault) })), detected, retries };
}

/** Each fault injected and each one found, in the order of time. One that never struck has no cycle. */
export function faultEvents({ injected, detected }: Faults): { readonly cycle?: number; readonly text: string }[] {
  return [
    ...injected.map(({ kind, strike, outcome }) => ({
      cycle: strike?.cycle,
      text: strike ? `${kind}: ${strike.what} (${outcome})` : `${kind}: never struck`,
    })),
    ...detected.map(({ cycle, code, reason }) => ({ cycle, text: `found ${code}: ${reason}` })),
  ].sort((a, b) => (a.cycle ?? Infinity) - (b.cycle ?? Infinity) || 0);
}

export function describeFaults({ injected, detected, retries }: Faults): string {
  return `${count(injected.length, "fault")} injected, ${detected.length} detected, ${retries} ${retries === 1 ? "retry" : "retries"}`;
}

export function faultWarnings(faults: Faults | undefined): string[] {
  const flips = faults?.injected.filter(({ outcome }) => outcome === "unnoticed").length;
  if (!flips) return [];
  return [
    `${count(flips, "flipped bit")} in J's memory went unnoticed, since jCheck=false: the card solved a damaged problem, and the values are those of its spins on the true one`,
  ];
}

/** Every attempt at a job failed. The code is the last one's. */
export class DeviceFaultError extends DriverError {
  constructor(readonly faults: Faults) {
    const { code, reason } = faults.detected.at(-1)!;
    super(code, `${reason}; gave up after ${count(faults.detected.length, "attempt")}`);
  }
}
