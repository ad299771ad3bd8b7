/** Results as JUnit XML, which CI servers read. */
import { sum } from "../../rtl-model/support/basics/numbers.js";

export interface TestCase {
  readonly name: string;
  /** Becomes the class name. */
  readonly item: string;
  readonly wallMs?: number;
  readonly failure?: string;
  /** Why it counts neither way. */
  readonly skipped?: string;
}

/** XML 1.0 cannot hold these, not even as references. */
const FORBIDDEN = /[^\t\n\r\u0020-\ud7ff\ue000-\ufffd\u{10000}-\u{10ffff}]/gu;

function escaped(text: string): string {
  return text.replace(FORBIDDEN, "\ufffd").replace(/[<>&"]/g, (character) => `&#${character.charCodeAt(0)};`);
}

function seconds(wallMs = 0): string {
  return (wallMs / 1000).toFixed(3);
}

function element({ name, item, wallMs, failure, skipped }: TestCase): string {
  const start = `    <testcase classname="${escaped(item)}" name="${escaped(name)}" time="${seconds(wallMs)}"`;
  const holding = (outcome: string): string => `${start}>\n      ${outcome}\n    </testcase>`;
  if (failure !== undefined) {
    return holding(`<failure message="${escaped(failure.split("\n")[0])}">${escaped(failure)}</failure>`);
  }
  return skipped === undefined ? `${start}/>` : holding(`<skipped message="${escaped(skipped)}"/>`);
}

export function junitXml(suite: string, cases: readonly TestCase[], properties: object): string {
  const count = (outcome: keyof TestCase): number => cases.filter((one) => one[outcome] !== undefined).length;
  const time = seconds(sum(cases.map(({ wallMs = 0 }) => wallMs)));
  const totals = `name="${escaped(suite)}" tests="${cases.length}" failures="${count("failure")}" errors="0" time="${time}"`;
  return [
    `<?xml version="1.0" encoding="UTF-8"?>`,
    `<testsuites ${totals}>`,
    `  <testsuite ${totals} skipped="${count("skipped")}">`,
    `    <properties>`,
    ...Object.entries(properties).map(
      ([name, value]) => `      <property name="${escaped(name)}" value="${escaped(String(value))}"/>`,
    ),
    `    </properties>`,
    ...cases.map(element),
    `  </testsuite>`,
    `</testsuites>\n`,
  ].join("\n");
}
