import { createReadStream } from "node:fs";
import { readFile, stat } from "node:fs/promises";
import { gunzipSync } from "node:zlib";
import { MIB } from "../../../rtl-model/support/basics/bytes.js";
import { InputError } from "../../../rtl-model/support/errors.js";

/** For a file, and again for what it decompresses to. The longest string V8 can make is just under 512 MiB. */
export const MAX_INPUT_BYTES = 500 * MIB;

const REMEDY = "make it smaller, or give a large graph as a DIMACS or G-set file, which is read in pieces";

const READ_FAULTS: Record<string, string> = {
  ENOENT: "no such file",
  ENOTDIR: "no such file",
  EISDIR: "this is a directory, not a file",
  EACCES: "permission to read the file was denied",
};

/** /dev/stdin is not opened as a file, because that fails where a parent process has made it a socket. */
export function isStandardInput(path: string): boolean {
  return path === "-" || path === "/dev/stdin";
}

export async function isFolder(path: string): Promise<boolean> {
  return (await stat(path).catch(() => undefined))?.isDirectory() ?? false;
}

/** What messages call the input at this path. */
export function inputName(path: string): string {
  return path === "-" ? "standard input" : path;
}

export function isGzip(bytes: Buffer): boolean {
  return bytes[0] === 0x1f && bytes[1] === 0x8b;
}

/** 0 for whatever is no plain file. */
export async function fileBytes(path: string): Promise<number> {
  const entry = isStandardInput(path) ? undefined : await stat(path).catch(() => undefined);
  return entry?.isFile() ? entry.size : 0;
}

/** The content of a file, a pipe or, for "-", standard input; decompressed if it starts as gzip does. */
export async function readBytes(path: string, limit: number = MAX_INPUT_BYTES): Promise<Buffer> {
  const bytes = await readUpTo(path, limit);
  return isGzip(bytes) ? decompress(bytes, inputName(path), limit) : bytes;
}

async function readUpTo(path: string, limit: number): Promise<Buffer> {
  if (typeof path !== "string" || path === "") throw new InputError("the path of a file is needed");
  const file = inputName(path);
  let bytes: Buffer | undefined;
  try {
    bytes = isStandardInput(path) ? await drain(process.stdin, limit) : await readPath(path, limit);
  } catch (error) {
    const { code = "", message } = error as NodeJS.ErrnoException;
    throw new InputError(READ_FAULTS[code] ?? `the file cannot be read (${message})`, { file });
  }
  if (bytes === undefined) {
    throw new InputError(`the file is beyond the limit of ${limit / MIB} MiB; ${REMEDY}`, { file });
  }
  return bytes;
}

/** Undefined beyond the limit. A file that says how long it is needs one buffer; a pipe needs a copy of its pieces. */
async function readPath(path: string, limit: number): Promise<Buffer | undefined> {
  const entry = await stat(path);
  if (!entry.isFile() || entry.size === 0) return drain(createReadStream(path, { highWaterMark: MIB }), limit);
  return entry.size > limit ? undefined : readFile(path);
}

async function drain(stream: AsyncIterable<Buffer>, limit: number): Promise<Buffer | undefined> {
  const chunks: Buffer[] = [];
  let length = 0;
  for await (const chunk of stream) {
    chunks.push(chunk);
    length += chunk.length;
    if (length > limit) return undefined;
  }
  return Buffer.concat(chunks, length);
}

function decompress(bytes: Buffer, file: string, limit: number): Buffer {
  try {
    return gunzipSync(bytes, { maxOutputLength: limit, chunkSize: MIB });
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code === "ERR_BUFFER_TOO_LARGE") {
      throw new InputError(`the file decompresses to more than the limit of ${limit / MIB} MiB; ${REMEDY}`, { file });
    }
    throw gzipFault(error, file);
  }
}

export function gzipFault(error: unknown, file: string): InputError {
  const { code, message } = error as NodeJS.ErrnoException;
  return new InputError(`the gzip data ${code === "Z_BUF_ERROR" ? "is cut short" : `is damaged (${message})`}`, {
    file,
  });
}
