/** DIMACS and G-set files with very many edges, which are read a piece at a time and never held whole. */
import { closeSync, createReadStream, openSync, readSync } from "node:fs";
import { pipeline } from "node:stream/promises";
import { createGunzip } from "node:zlib";
import { Gunzip } from "fflate";
import { MIB } from "../../../../rtl-model/support/basics/bytes.js";
import { InputError } from "../../../../rtl-model/support/errors.js";
import { MANY_PAIRS, NotCodable } from "../../problems/input/coded-edges.js";
import { decodeText, type TextFile } from "../decode-text.js";
import { gzipFault, isGzip } from "../read-bytes.js";
import type { FileFormat } from "./format-names.js";
import { LineScanner } from "./text/line-scanner.js";

/** A complete graph of 32,768 nodes with weights of ±1 takes 7 GiB. */
const MAX_LONG_LIST_BYTES = 16 * 2 ** 30;
/** Holds the comments, and a label for each node. */
const HEAD_BYTES = 8 * MIB;
const PEEK_BYTES = 2 ** 16;
/** At most a thousand times as much comes out. */
const COMPRESSED_BYTES = 2 ** 16;
const NEWLINE = 10;

function readAt(path: string, position: number, length: number): Buffer {
  const [descriptor, bytes] = [openSync(path, "r"), Buffer.allocUnsafe(length)];
  try {
    return bytes.subarray(0, readSync(descriptor, bytes, 0, length, position));
  } finally {
    closeSync(descriptor);
  }
}

function* chunksOf(path: string, length: number): Generator<Uint8Array> {
  const inflated: Uint8Array[] = [];
  const gunzip = isGzip(readAt(path, 0, 2)) ? new Gunzip((chunk) => inflated.push(chunk)) : undefined;
  for (let position = 0; ;) {
    const bytes = readAt(path, position, gunzip ? COMPRESSED_BYTES : length);
    if (bytes.length === 0) return;
    position += bytes.length;
    gunzip?.push(bytes);
    yield* gunzip ? inflated.splice(0) : [bytes];
  }
}

/** Whole lines: the first piece of at least `least` bytes, if the file has them. */
function* piecesOf(path: string, least: number): Generator<Buffer, undefined> {
  let [held, length, total]: [Uint8Array[], number, number] = [[], 0, 0];
  for (const chunk of chunksOf(path, Math.min(least, MIB))) {
    held.push(chunk);
    checkLength(path, (total += chunk.length));
    if ((length += chunk.length) < least) continue;
    const bytes = Buffer.concat(held);
    const end = bytes.lastIndexOf(NEWLINE) + 1;
    if (end === 0) throw new NotCodable("a line is too long");
    yield bytes.subarray(0, end);
    [held, length, least] = [[bytes.subarray(end)], bytes.length - end, MIB];
  }
  yield Buffer.concat(held);
}

function checkLength(file: string, bytes: number): void {
  if (bytes <= MAX_LONG_LIST_BYTES) return;
  throw new InputError(`the list is beyond the limit of ${MAX_LONG_LIST_BYTES / 2 ** 30} GiB`, { file });
}

/** The inflater that can be pulled from checks no CRC, so zlib goes through the file first. */
async function checkGzip(file: string): Promise<void> {
  try {
    await pipeline(createReadStream(file), createGunzip({ chunkSize: MIB }), async (chunks: AsyncIterable<Buffer>) => {
      let total = 0;
      for await (const chunk of chunks) checkLength(file, (total += chunk.length));
    });
  } catch (error) {
    throw error instanceof InputError ? error : gzipFault(error, file);
  }
}

function* afterHead(path: string): Generator<string, undefined> {
  const pieces = piecesOf(path, HEAD_BYTES);
  pieces.next();
  for (const piece of pieces) {
    // Labels and constant terms are looked for only in the head.
    if ([..."cC#%"].some((mark) => piece.includes(mark))) throw new NotCodable("a comment follows the first 8 MiB");
    yield piece.toString("utf8");
  }
}

/** The first line that is no comment, and the number of fields on the next. */
function headerOf(file: string): { header: string; width: number } {
  try {
    const scanner = new LineScanner({ file, text: "", rest: () => peeks(file) });
    const header = scanner.next() ? scanner.content : "";
    return { header, width: scanner.next() ? scanner.width : 0 };
  } catch {
    // The usual reader says what is wrong with the file.
    return { header: "", width: 0 };
  }
}

function* peeks(file: string): Generator<string, undefined> {
  for (const piece of piecesOf(file, PEEK_BYTES)) yield piece.toString("utf8").replace(/^\ufeff/, "");
}

/** Undefined unless the file's header declares very many edges, in one of these formats. */
export async function openLongList(
  file: string,
  given: FileFormat | undefined,
): Promise<{ source: TextFile; format: "dimacs" | "gset" | "biqmac" } | undefined> {
  const { header, width } = headerOf(file);
  const [, problemLine, edges] = /^(p\s+(?:edges?|col|clq)\s+)?\d+\s+(\d+)$/i.exec(header) ?? [];
  const formats = problemLine ? (["dimacs"] as const) : (["biqmac", "gset"] as const);
  const format = formats.find((name) => name === (given ?? name));
  if (!format || !(Number(edges) > MANY_PAIRS) || !(given || problemLine || width === 3)) return undefined;
  if (isGzip(readAt(file, 0, 2))) await checkGzip(file);
  const head = decodeText(piecesOf(file, HEAD_BYTES).next().value!, file);
  return { source: { ...head, rest: () => afterHead(file) }, format };
}
