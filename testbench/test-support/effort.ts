/** `npm test` tries every feature, but not every case. SBM_TEST_THOROUGH, which `.ci/run` sets, tries them all. */
import { test } from "vitest";

export const isThorough = Boolean(process.env.SBM_TEST_THOROUGH);

const ONE_IN = isThorough ? 1 : 4;

/** The number of cases for a heavy property test. */
export const caseCount = (thorough: number, plain = Math.ceil(thorough / ONE_IN)) =>
  Number(process.env.SBM_TEST_RUNS ?? (isThorough ? thorough : plain));

/** The rows to try of a long table of like cases: every fourth, or those that `stands` picks to stand for the rest. */
export const someOf = <T>(rows: readonly T[], stands = (_: T, k: number): boolean => k % ONE_IN === 0) =>
  rows.filter((row, k) => isThorough || stands(row, k));

const leftOut = Object.assign(() => {}, { for: () => () => {} });

/** For a slow case of a feature that another test tries too. It is not a skip, which means that something is missing. */
export const thoroughTest = (isThorough ? test : leftOut) as typeof test;
