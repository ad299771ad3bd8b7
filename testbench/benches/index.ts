import type { Bench } from "../runner/bench.js";

/** What `sbm verify` runs, in the order of docs/test-plan.md. */
export const BENCHES: readonly Bench[] = [];
