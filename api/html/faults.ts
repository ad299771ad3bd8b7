/** What a page says of the faults of a job, or of a stream's jobs. */
import { amount, type Content, note, paragraph, type Section, section, table } from "../../reports/html/kit/index.js";
import { describeFaults, faultEvents, type Faults } from "../solving/solver/faults.js";

const MOST_ROWS = 1000;

type Jobs = readonly { readonly faults?: Faults }[];

function totalOf(jobs: Jobs): Faults | undefined {
  const all = jobs.flatMap(({ faults }) => faults ?? []);
  if (all.length === 0) return undefined;
  return {
    injected: all.flatMap(({ injected }) => injected),
    detected: all.flatMap(({ detected }) => detected),
    retries: all.reduce((sum, { retries }) => sum + retries, 0),
  };
}

/** For the top of the page. */
export function faultsNote(jobs: Jobs): Content {
  const total = totalOf(jobs);
  return total && note(`${describeFaults(total)}. The figures include what they cost.`);
}

export function faultsSection(jobs: Jobs): Section | undefined {
  const rows = jobs.flatMap(({ faults }, job) =>
    faults ? faultEvents(faults).map((event) => ({ ...event, job })) : [],
  );
  if (rows.length === 0) return undefined;
  type Row = (typeof rows)[number];
  return section(
    "Faults",
    table(rows.slice(0, MOST_ROWS), [
      ...(jobs.length > 1 ? [{ heading: "Job", number: ({ job }: Row) => job }] : []),
      { heading: "Cycle", basis: "simulated", number: ({ cycle }) => cycle },
      { heading: "What happened", text: ({ text }) => text },
    ]),
    rows.length > MOST_ROWS && paragraph(`These are the first ${amount(MOST_ROWS)} of ${amount(rows.length)}.`),
  );
}
