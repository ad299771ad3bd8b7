import { InputError } from "../../../rtl-model/support/errors.js";
import { decodeText, type TextFile } from "./decode-text.js";

/** Any zip archive is taken for one until it is opened. */
export interface Workbook {
  readonly file: string;
  readonly workbook: Buffer;
}

export function textOrWorkbook(bytes: Buffer, file: string, encoding?: string): TextFile | Workbook {
  const signature = bytes.toString("hex", 0, 4);
  if (signature === "d0cf11e0") {
    throw new InputError("this is an xls or a password-protected workbook; save it as plain xlsx or CSV", { file });
  }
  return signature === "504b0304" ? { file, workbook: bytes } : decodeText(bytes, file, encoding);
}
