/** Reruns jobs of the fast engine on the clocked circuit. */
import { createHash } from "node:crypto";
import { EXIT, SbmError } from "../../../rtl-model/support/errors.js";
import type { Outcome } from "./card.js";
import type { MachineSetup } from "./options.js";

/** The two engines disagree, which is a fault in this program. */
export class CrossCheckError extends SbmError {
  override readonly name = "CrossCheckError";
  readonly exitStatus = EXIT.failed;
}

export function onCircuit(setup: MachineSetup): MachineSetup {
  return { ...setup, engine: "rtl", traceHost: undefined };
}

/** The places of `count` of the jobs with these seeds: the same every time, and unrelated to their order. */
export function chooseJobs(seeds: readonly number[], count: number): Set<number> {
  const drawn = seeds.map((seed, place) => ({ place, lot: createHash("sha256").update(`${seed} ${place}`).digest() }));
  drawn.sort((a, b) => Buffer.compare(a.lot, b.lot));
  return new Set(drawn.slice(0, count).map(({ place }) => place));
}

function comparable({
  hashes,
  stateDigest,
  spins,
  cycles,
  elapsed,
  precision,
  faults,
}: Outcome): [what: string, value: string | number][] {
  return [
    ...hashes.map((hash, run): [string, string] => [`the hash of run ${run}'s positions`, hash]),
    ["the digest of the final x and p", stateDigest],
    ...spins.map((all, run): [string, string] => [
      `the digest of run ${run}'s spins`,
      createHash("sha256").update(all).digest("hex"),
    ]),
    ["the report of faults", JSON.stringify(faults ?? null)],
    ["the count of saturations", precision?.saturations ?? 0],
    ...Object.entries(cycles).map(([name, value]): [string, number] => [`cycles.${name}`, value]),
    ...Object.entries(elapsed).map(([name, value]): [string, number] => [`the ${name} time in clocks`, value]),
  ];
}

export function requireAgreement(job: string, fast: Outcome, rtl: Outcome): void {
  const expected = comparable(rtl);
  for (const [index, [what, value]] of comparable(fast).entries()) {
    if (value === expected[index][1]) continue;
    throw new CrossCheckError(
      `cross-check of ${job} failed: ${what} is ${value} on fast but ${expected[index][1]} on rtl`,
    );
  }
}
