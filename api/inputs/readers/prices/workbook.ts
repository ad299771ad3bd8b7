import { MIB } from "../../../../rtl-model/support/basics/bytes.js";
import { sum } from "../../../../rtl-model/support/basics/numbers.js";
import { InputError } from "../../../../rtl-model/support/errors.js";
import { count, firstFew, show } from "../../../../rtl-model/support/basics/wording.js";
import { isBlank, type Row } from "../tables/delimited-text.js";
import type { Workbook } from "../text-or-workbook.js";
import { DAYS_FROM_1900_TO_1904 } from "./cells/dates.js";
import { type Grid, HEAD_LINES, nameOf } from "./grid.js";
import { countsFrom1904, plainDateParts } from "./workbook-dates.js";

interface Sheet extends Grid {
  readonly title: string;
}

const MAX_UNPACKED_BYTES = 300 * MIB;
/** From A1 to the last cell used, which is what the library lays out in memory. */
const MAX_SHEET_CELLS = 20_000_000;

/** Every sheet, or the one with that name or number. */
export async function readSheets({ file, workbook }: Workbook, wanted?: string): Promise<Sheet[]> {
  const { default: readExcelFile } = await import("read-excel-file/node");
  const { unzipSync, zipSync } = await import("fflate");
  let all;
  let from1904: boolean;
  try {
    const parts = await sheetsAndBook(workbook, file);
    from1904 = countsFrom1904(parts, file);
    const changed = plainDateParts(parts);
    const repacked = (): Buffer => {
      const others = unzipSync(workbook, { filter: ({ name }) => !Object.hasOwn(parts, name) && !name.endsWith("/") });
      return Buffer.from(zipSync({ ...others, ...parts, ...changed }, { level: 0 }));
    };
    all = await readExcelFile(Object.keys(changed).length === 0 ? workbook : repacked());
  } catch (error) {
    if (error instanceof InputError) throw error;
    throw new InputError(`the workbook is damaged or cut short (${(error as Error).message})`, { file });
  }
  const sheets = all.map(({ sheet: title, data }) => {
    const isNamedForStock = all.length > 1 && !/^(?:sheet|tabelle|feuil|hoja|シート)\s?\d+$/i.test(title);
    return { title, ...sheetGrid(data, `${file}[${title}]`, isNamedForStock ? title : nameOf(file), from1904) };
  });
  if (wanted === undefined) return sheets;
  const sheet = sheets.find(({ title }) => title.toLowerCase() === wanted.toLowerCase()) ?? sheets[Number(wanted) - 1];
  if (sheet !== undefined) return [sheet];
  const titles = firstFew(sheets.map(({ title }) => show(title)));
  throw new InputError(`there is no sheet ${show(wanted)}; the sheets are ${titles}`, { file });
}

/** Unpacks them, if they are within the limits. */
async function sheetsAndBook(workbook: Buffer, file: string): Promise<Record<string, Uint8Array>> {
  const { unzipSync } = await import("fflate");
  const refuse = (cause: string): never => {
    throw new InputError(cause, { file });
  };
  const sizes = new Map<string, number>();
  unzipSync(workbook, {
    filter({ name, originalSize }) {
      sizes.set(name, originalSize);
      return false;
    },
  });
  if (!sizes.has("xl/workbook.xml")) {
    refuse("this zip archive is no xlsx workbook; unpack it, or save it as xlsx or CSV");
  }
  if (sum(sizes.values()) > MAX_UNPACKED_BYTES) {
    refuse(`the workbook unpacks to more than the limit of ${MAX_UNPACKED_BYTES / MIB} MiB; save the prices as CSV`);
  }
  const parts = unzipSync(workbook, { filter: ({ name }) => /^xl\/(?:workbook\.xml|worksheets\/.*[^/])$/.test(name) });
  for (const xml of Object.values(parts)) {
    const start = Buffer.from(xml.subarray(0, 4096)).toString();
    const [, letters = "", rows = "0"] = /dimension ref="(?:\w+:)?([A-Z]+)(\d+)"/.exec(start) ?? [];
    const columns = [...letters].reduce((column, letter) => 26 * column + letter.charCodeAt(0) - 64, 0);
    if (columns * Number(rows) > MAX_SHEET_CELLS) {
      refuse(`a sheet reaches cell ${letters}${rows}, beyond the limit of ${count(MAX_SHEET_CELLS, "cell")}`);
    }
  }
  return parts;
}

function sheetGrid(data: readonly unknown[][], file: string, name: string, from1904: boolean): Grid {
  function* rows(limit: number): Generator<Row> {
    for (let at = 0; at < Math.min(limit, data.length); at++) {
      const cells = data[at].map((value) => cellText(value, from1904));
      if (!cells.every(isBlank)) yield { cells, line: at + 1 };
    }
  }
  return {
    file,
    name,
    from1904,
    head: [...rows(HEAD_LINES)],
    async forEachRow(visit) {
      for (const row of rows(Infinity)) if (visit(row) === "stop") return;
    },
  };
}

/** 1.234 becomes 1234e-3, which means the same whatever decimal mark the sheet's text cells have. */
function cellText(value: unknown, from1904: boolean): string {
  if (value instanceof Date && !Number.isNaN(value.getTime())) {
    // A sum of fractions of a day may end just short of the midnight that the spreadsheet shows.
    const seconds = Math.round(value.getTime() / 1000) + (from1904 ? DAYS_FROM_1900_TO_1904 * 86_400 : 0);
    return new Date(1000 * seconds).toISOString().slice(0, 19).replace("T00:00:00", "");
  }
  if (typeof value !== "number" || value <= 0 || Number.isInteger(value)) return String(value ?? "");
  const [, whole, fraction, exponent] = /^(\d+)\.?(\d*)(?:e(.+))?$/.exec(String(value)) ?? [];
  return whole === undefined ? String(value) : `${whole}${fraction}e${Number(exponent ?? 0) - fraction.length}`;
}
