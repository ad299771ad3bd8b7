/** Waveforms as text: a row for each signal and a column for each cycle, or for each edge of any clock. */
import { isWide, type SignalType } from "../../rtl-model/support/numbers/types.js";
import { decodeLane, wordsPerLane, wordsToLanes } from "../../rtl-model/support/numbers/values.js";

/** Of a longer number, only the two ends are drawn. */
const HEX_DIGITS_SHOWN = 32;

/** The fewest digits that still name this float32. */
function floatText(value: number): string {
  if (Object.is(value, -0)) return "-0";
  for (let digits = 1; digits < 9; digits++) {
    const rounded = Number(value.toPrecision(digits));
    if (Math.fround(rounded) === value) return String(rounded);
  }
  return String(Number(value.toPrecision(9)));
}

export function laneText(type: SignalType, words: Uint32Array, lane: number): string {
  const step = wordsPerLane(type);
  const [code] = wordsToLanes(type, words.subarray(lane * step, (lane + 1) * step));
  if (type.kind === "float") return floatText(Number(decodeLane(type, code)));
  if (isWide(type)) {
    const digits = code.toString(16);
    return `0x${digits.length > HEX_DIGITS_SHOWN ? `${digits.slice(0, 8)}…${digits.slice(-8)}` : digits}`;
  }
  return type.kind === "bits" && type.width > 16 ? `0x${code.toString(16)}` : String(decodeLane(type, code));
}

/** Stands where nothing was recorded. */
export const UNRECORDED = "?";

export interface WaveformRow {
  readonly label: string;
  /** One for each column. */
  readonly cells: readonly string[];
  /** It is one bit, whose cells are "0" and "1". */
  readonly isLevel?: boolean;
}

export interface WaveformTable {
  /** Each clock's count, which is "" where it has not moved. */
  readonly cycles: readonly WaveformRow[];
  readonly signals: readonly WaveformRow[];
  /** For each column, whether it is in the cycle to point at. */
  readonly marked?: readonly boolean[];
}

export function waveformText({ cycles, signals, marked }: WaveformTable): string {
  const rows = [...cycles, ...signals];
  if (marked) rows.push({ label: "", cells: marked.map((isMarked) => (isMarked ? "^" : "")) });
  const labelWidth = Math.max(...rows.map(({ label }) => label.length));
  const widths = rows[0].cells.map((_, k) => Math.max(...rows.map(({ cells }) => cells[k].length)) + 1);
  const line = ({ label, cells, isLevel }: WaveformRow): string => {
    const drawn = cells.map((cell, k) =>
      isLevel && cell !== UNRECORDED ? (cell === "1" ? "‾" : "_").repeat(widths[k]) : cell.padEnd(widths[k]),
    );
    return `${label.padEnd(labelWidth)}  ${drawn.join("")}`.trimEnd();
  };
  return rows.map(line).join("\n");
}
