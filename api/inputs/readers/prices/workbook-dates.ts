/** A workbook's dates, where read-excel-file would misread them. */
import { InputError } from "../../../../rtl-model/support/errors.js";
import { show } from "../../../../rtl-model/support/basics/wording.js";

type Parts = Record<string, Uint8Array>;

const BOOK = "xl/workbook.xml";
const FLAG = /(<(?:[\w.-]+:)?workbookPr\b[^>]*?)\s(?:[\w.-]+:)?date1904\s*=\s*(["'])(.*?)\2/gis;
const ISO_CELL = /(<(?:[\w.-]+:)?c\s[^>]*?\bt\s*=\s*["'])d(?=["'])/g;

/** One character a byte, so that an edit leaves the rest as it was. */
const textOf = (part: Uint8Array): string => Buffer.from(part.buffer, part.byteOffset, part.length).toString("latin1");

/** Whether day 0 is the first of January 1904. */
export function countsFrom1904(parts: Parts, file: string): boolean {
  const [flag] = textOf(parts[BOOK]).matchAll(FLAG);
  const value = flag?.[3].trim() ?? "";
  if (/^(?:1|true|on|t|yes)$/i.test(value)) return true;
  if (/^(?:|0|false|off|f|no)$/i.test(value)) return false;
  const cause = `the workbook's date1904 is ${show(value)}, which leaves its dates open by four years`;
  throw new InputError(`${cause}; save it again, or as CSV`, { file });
}

/**
 * The parts to replace so that the library counts all days from 1900 and hands ISO dates over as text. It knows one
 * spelling of the flag, and reads an ISO date in the zone of the computer.
 */
export function plainDateParts(parts: Parts): Parts {
  const changed: Parts = {};
  for (const [name, part] of Object.entries(parts)) {
    const text = textOf(part);
    let plain = text;
    if (name === BOOK) plain = text.replace(FLAG, "$1");
    else if (/t\s*=\s*["']d["']/.test(text)) plain = text.replace(ISO_CELL, "$1str");
    if (plain !== text) changed[name] = Buffer.from(plain, "latin1");
  }
  return changed;
}
