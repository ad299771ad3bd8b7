/** Keeps the tables inside a hand-written page of the manual current. */
import { readFileSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { format } from "prettier";
import { expect } from "vitest";

/** Cells by their column's heading. */
type Row = Readonly<Record<string, unknown>>;

const MARKED_TABLE = /(?<=<!-- generated: (.+) -->\n\n)(?:\|.*\n)+/g;

function cellsOf(line: string): string[] {
  return line
    .split("|")
    .slice(1, -1)
    .map((cell) => cell.trim());
}

/** Columns that `rows` lacks are written by hand. They follow the others, and stay with the row's first cell. */
function renewed(table: string, rows: readonly Row[]): string {
  const [headings, , ...written] = table.trimEnd().split("\n").map(cellsOf);
  const generated = Object.keys(rows[0]);
  const byHand = headings.filter((heading) => !generated.includes(heading));
  const lines = rows.map((row) => {
    const cells = generated.map((heading) => String(row[heading]));
    const before = written.find(([name]) => name === cells[0]);
    if (byHand.length > 0 && !before) throw new Error(`${cells[0]} needs a row with: ${byHand.join(", ")}`);
    return [...cells, ...byHand.map((heading) => before![headings.indexOf(heading)])];
  });
  const all = [...generated, ...byHand];
  return [all, all.map(() => "-"), ...lines].map((cells) => `| ${cells.join(" | ")} |\n`).join("");
}

/** Each table follows a line `<!-- generated: NAME -->` in the page, whose path is within docs. */
export async function expectTables(page: string, tables: Readonly<Record<string, readonly Row[]>>): Promise<void> {
  const file = fileURLToPath(new URL(`../../docs/${page}`, import.meta.url));
  const text = readFileSync(file, "utf8");
  expect([...text.matchAll(MARKED_TABLE)].map(([, name]) => name)).toEqual(Object.keys(tables));
  const current = text.replace(MARKED_TABLE, (table, name: string) => renewed(table, tables[name]));
  await expect(await format(current, { parser: "markdown", printWidth: 120 })).toMatchFileSnapshot(file);
}
