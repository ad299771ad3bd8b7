import { InputError, locate } from "../../../../rtl-model/support/errors.js";
import { jumpWarnings } from "../../market/jumps.js";
import { describeLeftOut } from "../../market/left-out.js";
import { count, show } from "../../../../rtl-model/support/basics/wording.js";
import { PriceCollector } from "./collector.js";
import { type Findings, findTables, type PriceInput } from "./find-tables.js";
import { roleOf } from "./layout/headings.js";
import { fieldName } from "./layout/spell-out.js";
import { looksLikeQuotes } from "./layout/quote-likeness.js";
import type { LoadedPrices } from "./loaded-prices.js";
import type { PriceFileOptions } from "./options.js";
import { readTable } from "./read-table.js";

export const NO_TABLE =
  'no price table was found: one has a header, such as "Date,AAA,BBB" or "Date,Close", and dated rows';
const FILE_WARNINGS_SHOWN = 3;

/** Gives undefined for a text that is no price table, and leaves a text's own warnings to the caller. */
export async function readPrices(input: PriceInput, options: PriceFileOptions): Promise<LoadedPrices | undefined> {
  const path = "folder" in input ? input.folder : input.file;
  const collector = new PriceCollector(path, options);
  const findings: Findings = { leftOut: collector.leftOut, notes: [], warnings: [] };
  const fields = new Set<string | undefined>();
  const adjustments = new Set<boolean>();
  let firstField: string | undefined;
  let firstHeader: { file: string; line: number } | undefined;
  for await (const plan of findTables(input, options, findings)) {
    if ("text" in input && options.sheet !== undefined) {
      throw new InputError("--sheet applies to workbooks, and this is a text file", { file: path });
    }
    firstHeader ??= { file: plan.grid.file, line: plan.headers[0].line };
    firstField ??= plan.series[0].field;
    if ((await readTable(plan, collector, options)) === 0) continue;
    for (const { field, factors } of plan.series) {
      fields.add(field);
      adjustments.add(isAdjusted(field) || (factors?.kind.power ?? 0) !== 0);
    }
  }
  if (firstHeader === undefined && "text" in input) return undefined;
  if (collector.isEmpty) {
    const column = firstField === undefined ? "" : ` in the column ${show(firstField)}; see --price-column`;
    throw new InputError(
      firstHeader ? `no prices follow the header${column}` : NO_TABLE,
      firstHeader ?? { file: path },
    );
  }

  const { table, notes, warnings: doubts } = collector.finish();
  const leftOut = collector.leftOut.list();
  const warnings = [...leftOut.map(describeLeftOut), ...jumpWarnings(table)];
  if (adjustments.size > 1) {
    warnings.push("only some stocks have an adjusted close; splits and dividends may distort the others' returns");
  }
  if (fields.has(undefined) && looksLikeQuotes(table)) {
    warnings.push(
      "each column is read as a stock, but they look like one stock's open, high, low and close; see --price-column",
    );
  }
  return {
    table,
    notes: [describeFields([...fields], options), ...findings.notes, ...notes],
    warnings: [
      ...shortened(findings.warnings),
      ...doubts,
      ...warnings.map((warning) => locate(warning, { file: path })),
    ],
    leftOut,
  };
}

function isAdjusted(field: string | undefined): boolean {
  return field !== undefined && roleOf(fieldName(field)) === "adjusted";
}

function describeFields(fields: readonly (string | undefined)[], { priceColumn }: PriceFileOptions): string {
  const from = (headings: readonly (string | undefined)[], remark: string): string[] =>
    headings.length === 0 ? [] : [`from the column ${headings.map(show).join(" or ")}${priceColumn ? "" : remark}`];
  const phrases = [
    ...from(fields.filter(isAdjusted), " (the adjusted close)"),
    ...from(
      fields.filter((field) => field !== undefined && !isAdjusted(field)),
      " (no column is marked as adjusted)",
    ),
    ...(fields.includes(undefined) ? ["as the wide table gives them"] : []),
  ];
  return `prices are ${phrases.join(", or ")}`;
}

/** Each of a folder's thousands of files may have the same thing to say. */
function shortened(warnings: string[]): string[] {
  const more = warnings.length - FILE_WARNINGS_SHOWN;
  return more > 1
    ? [...warnings.slice(0, FILE_WARNINGS_SHOWN), `and the same for ${count(more, "more file")}`]
    : warnings;
}
