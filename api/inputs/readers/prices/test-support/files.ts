import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import { strToU8, zipSync } from "fflate";
import { afterAll } from "vitest";

type Content = string | Uint8Array;

/** Gives a function that writes files into a new folder and returns it. Call it at the top level. */
export function folderMaker() {
  const root = mkdtempSync(join(tmpdir(), "sbm-prices-"));
  afterAll(() => rmSync(root, { recursive: true }));
  return (files: Record<string, Content>) => {
    const folder = mkdtempSync(join(root, "case-"));
    for (const [name, content] of Object.entries(files)) {
      mkdirSync(dirname(join(folder, name)), { recursive: true });
      writeFileSync(join(folder, name), content);
    }
    return folder;
  };
}

export type SheetCell = string | number | Date | null;

/** A small xlsx file. Dates are day numbers with a date format, as a spreadsheet stores them; "#N/A" is an error cell. */
export function xlsx(
  sheets: Record<string, SheetCell[][]>,
  { from1904 = false, lastCell = "", edit = (xml: string) => xml } = {},
): Uint8Array {
  const firstDay = from1904 ? Date.UTC(1904, 0, 1) : Date.UTC(1899, 11, 30);
  const cell = (value: SheetCell, address: string) => {
    if (value === null) return "";
    if (value === "#N/A") return `<c r="${address}" t="e"><v>#N/A</v></c>`;
    if (value instanceof Date) return `<c r="${address}" s="1"><v>${(value.getTime() - firstDay) / 864e5}</v></c>`;
    if (typeof value === "number") return `<c r="${address}"><v>${value}</v></c>`;
    return `<c r="${address}" t="inlineStr"><is><t>${value.replaceAll("&", "&amp;").replaceAll("<", "&lt;")}</t></is></c>`;
  };
  const row = (cells: SheetCell[], at: number) =>
    `<row r="${at + 1}">${cells.map((value, i) => cell(value, String.fromCharCode(65 + i) + (at + 1))).join("")}</row>`;
  const relations = "http://schemas.openxmlformats.org/officeDocument/2006/relationships";
  const each = (text: (name: string, id: number) => string) =>
    Object.keys(sheets)
      .map((name, i) => text(name, i + 1))
      .join("");
  const parts: Record<string, string> = {
    "xl/workbook.xml": `<workbook xmlns:r="${relations}"><workbookPr date1904="${Number(from1904)}"/><sheets>${each(
      (name, id) => `<sheet name="${name}" sheetId="${id}" r:id="r${id}"/>`,
    )}</sheets></workbook>`,
    "xl/_rels/workbook.xml.rels": `<Relationships>${each(
      (_, id) => `<Relationship Id="r${id}" Type="${relations}/worksheet" Target="worksheets/sheet${id}.xml"/>`,
    )}</Relationships>`,
    "xl/styles.xml": '<styleSheet><cellXfs><xf numFmtId="0"/><xf numFmtId="14"/></cellXfs></styleSheet>',
  };
  for (const [i, rows] of Object.values(sheets).entries()) {
    const dimension = lastCell && `<dimension ref="A1:${lastCell}"/>`;
    parts[`xl/worksheets/sheet${i + 1}.xml`] =
      `<worksheet>${dimension}<sheetData>${rows.map(row).join("")}</sheetData></worksheet>`;
  }
  return zipSync(Object.fromEntries(Object.entries(parts).map(([name, xml]) => [name, strToU8(edit(xml))])));
}
