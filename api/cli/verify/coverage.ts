/** The coverage of one run of `sbm verify`. */
import type { Coverage } from "../../../testbench/coverage/coverage.js";
import type { TestCase } from "../../../testbench/runner/junit.js";
import type { Session } from "../../../testbench/runner/session.js";
import { CARD_CREDIT, CARD_LABELS, cardCoverage } from "../../../testbench/runner/verify.js";
import { chosenOf, type CoverageOutcome, judgeFrom, outcomeOf } from "../coverage/outcome.js";
import type { VerifyArguments } from "./options.js";

/** Branches slow the stock card's benches by 40%, so they are counted only where they are likely to be wanted. */
export function countsBranches({ branches, replace, cover, min, lcov, coverage, html }: VerifyArguments): boolean {
  return branches ?? [replace, cover, min, lcov, coverage, html].some((flag) => flag !== undefined);
}

/** Bad flags are refused here, before any bench runs. */
export function prepareCoverage(
  args: VerifyArguments,
  session: Session,
): { coverage: Coverage; conclude(): CoverageOutcome } {
  judgeFrom(args);
  const coverage = cardCoverage(session, countsBranches(args));
  chosenOf(coverage, args);
  return { coverage, conclude: () => outcomeOf(coverage, args, { labels: CARD_LABELS, remarks: [CARD_CREDIT] }) };
}

/** With `--min`, JUnit XML has one more case, so that it cannot be all green for a run that failed. */
export function minimumCases({ min }: VerifyArguments, { report }: CoverageOutcome): TestCase[] {
  return min
    ? [{ item: "Coverage", name: "reaches its minimum", failure: report.shortfalls.join("\n") || undefined }]
    : [];
}
