import { type Field, MMIO_BYTES, type Register, REGISTER_LIST, SBM_GUID } from "../register-map.js";

const ACCESS_MEANINGS: Record<Field["access"], string> = {
  constant: "Fixed by the design.",
  "read-only": "Follows the hardware.",
  "read-write": "Holds what was written.",
  pulse: "Acts on a written 1, and reads 0.",
  "write-1-to-clear": "Set by the hardware, which wins over a write in the same cycle.",
};

/** Columns are padded as Prettier pads them. */
function table(header: string[], rows: string[][]): string {
  const widths = header.map((title, column) => Math.max(title.length, ...rows.map((row) => row[column].length)));
  const line = (cells: string[]): string => `| ${cells.map((cell, k) => cell.padEnd(widths[k])).join(" | ")} |`;
  return [header, widths.map((width) => "-".repeat(width)), ...rows].map(line).join("\n");
}

function section(name: string, { offset, summary, locked, fields }: Register): string[] {
  const rows = Object.entries(fields).map(([fieldName, field]) => [
    field.width === 1 ? `${field.low}` : `${field.low + field.width - 1}:${field.low}`,
    `\`${fieldName}\``,
    field.float ? `${field.access}, float32` : field.access,
    field.summary,
  ]);
  return [
    `## 0x${offset.toString(16).padStart(3, "0")} \`${name}\``,
    locked ? `${summary} Ignores writes while the core is busy.` : summary,
    table(["Bits", "Field", "Access", "Meaning"], rows),
  ];
}

/** The text of docs/reference/registers.md. */
export function registerReferencePage(): string {
  const blocks = [
    "# Registers",
    "<!-- Generated from rtl-model/spec/registers/register-map.ts by `npx vitest run rtl-model/spec/registers --update`. -->",
    [
      `The card has ${MMIO_BYTES} bytes of MMIO space, and its GUID is \`${SBM_GUID}\`.`,
      "Every register has 64 bits, and either 32-bit half may be accessed alone.",
      "Bits and offsets not listed read 0 and ignore writes. All fields but constants reset to 0.",
      "[circuit.md](circuit.md) gives the order in which a job uses them.",
    ].join("\n"),
    table(["Access", "Meaning"], Object.entries(ACCESS_MEANINGS)),
    ...REGISTER_LIST.flatMap(([name, register]) => section(name, register)),
  ];
  return `${blocks.join("\n\n")}\n`;
}
