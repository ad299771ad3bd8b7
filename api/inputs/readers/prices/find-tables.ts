/** The price tables in a text, a workbook or a folder. */
import { readdir, stat } from "node:fs/promises";
import { join } from "node:path";
import { InputError } from "../../../../rtl-model/support/errors.js";
import type { LeftOutTally } from "../../market/left-out.js";
import { show } from "../../../../rtl-model/support/basics/wording.js";
import type { TextFile } from "../decode-text.js";
import { readBytes } from "../read-bytes.js";
import { textOrWorkbook, type Workbook } from "../text-or-workbook.js";
import { textGrids } from "./grid.js";
import { findTableLayout } from "./layout/table-layout.js";
import type { PriceFileOptions } from "./options.js";
import { planTable, type TablePlan } from "./read-table.js";
import { readSheets } from "./workbook.js";

export type PriceInput = TextFile | Workbook | { readonly folder: string };

/** What the search has to tell. */
export interface Findings {
  readonly leftOut: LeftOutTally;
  readonly notes: string[];
  readonly warnings: string[];
}

const DATA_FILE = /\.(?:csv|tsv|tab|txt|dat|prn|xlsx|gz)$/i;
/** Hidden files, and the lock that Excel keeps beside an open workbook. */
const NOT_THE_USERS = /^(?:\.|~\$)/;

/** One at a time, so that a folder is never in memory as a whole. */
export async function* findTables(
  input: PriceInput,
  options: PriceFileOptions,
  findings: Findings,
): AsyncGenerator<TablePlan> {
  if ("folder" in input) {
    yield* tablesInFolder(input.folder, options, findings);
  } else if ("workbook" in input) {
    yield* await tablesInWorkbook(input, options, findings);
  } else {
    const layout = await findTableLayout(textGrids(input));
    if (layout !== undefined) yield planTable(layout, options);
  }
}

async function* tablesInFolder(
  folder: string,
  options: PriceFileOptions,
  findings: Findings,
): AsyncGenerator<TablePlan> {
  const names = await readdir(folder).catch((error: Error) => {
    throw new InputError(`the folder cannot be read (${error.message})`, { file: folder });
  });
  for (const name of names.filter((one) => !NOT_THE_USERS.test(one)).sort()) {
    const file = join(folder, name);
    const entry = await stat(file).catch(() => undefined);
    if (!entry?.isFile() || !DATA_FILE.test(name)) {
      findings.leftOut.add("file", "of another kind than CSV, text or xlsx", name + (entry?.isDirectory() ? "/" : ""));
      continue;
    }
    const bytes = await readBytes(file);
    let found = false;
    if (bytes.some((byte) => byte > 0x20 && byte < 0x80)) {
      const input = textOrWorkbook(bytes, file, options.encoding);
      if ("text" in input) findings.warnings.push(...input.warnings);
      for await (const plan of findTables(input, options, findings)) {
        found = true;
        yield plan;
      }
    }
    if (!found) findings.leftOut.add("file", "with no price table", name);
  }
}

/** Sheets of one stock each are joined. Any others may hold volumes or indices, so only the first table is taken. */
async function tablesInWorkbook(input: Workbook, options: PriceFileOptions, findings: Findings): Promise<TablePlan[]> {
  const sheets = await readSheets(input, options.sheet);
  const plans: TablePlan[] = [];
  for (const sheet of sheets) {
    let plan: TablePlan | undefined;
    let isTable = true;
    try {
      const layout = await findTableLayout([sheet]);
      plan = layout && planTable(layout, options);
      isTable = plan !== undefined;
    } catch (error) {
      if (!(error instanceof InputError) || plans.length === 0 || plans.every(isOneStock)) throw error;
    }
    if (plan !== undefined && (plans.length === 0 || [plan, ...plans].every(isOneStock))) {
      plans.push(plan);
    } else if (sheet.head.length > 0) {
      const reason = isTable ? "with another table, which --sheet can choose" : "with no price table";
      findings.leftOut.add("sheet", reason, sheet.title);
    }
  }
  const only = plans.length === 1 && sheets.length > 1 && sheets.find((sheet) => sheet === plans[0].grid);
  if (only) findings.notes.push(`prices are from the sheet ${show(only.title)}`);
  return plans;
}

function isOneStock({ shape }: TablePlan): boolean {
  return shape === "one stock";
}
