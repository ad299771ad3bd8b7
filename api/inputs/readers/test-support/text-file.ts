import { decodeText, type TextFile } from "../decode-text.js";

/** The content as if read from a file named "f". */
export function textFile(content: string | Buffer): TextFile {
  return decodeText(Buffer.from(content), "f");
}
