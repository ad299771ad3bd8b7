/** The frames of docs/reference/protocol.md. */
import { EXIT, SbmError } from "../../../../rtl-model/support/errors.js";

export const PROTOCOL_VERSION = 1;

export const REQUEST = { open: 1, solve: 2, cancel: 3, close: 4, stream: 5 } as const;
export const REPLY = { hello: 101, done: 102, progress: 103, result: 104, error: 105 } as const;

/** 0xFF occurs in no UTF-8 text, so a client can tell a frame from whatever else reaches standard output. */
export const START_MARK = Buffer.from("\xffSBM", "latin1");
/** Shows that the lengths were true, and that nothing came between a frame's bytes. */
export const END_MARK = Buffer.from("\xffEND", "latin1");
/** The start mark, then the version, the type and the lengths of the text and the data. */
export const HEADER_BYTES = 20;

export const MAX_BYTES = { requestText: 2 ** 24, replyText: 500 * 2 ** 20, data: 2 ** 31 } as const;

const LARGEST_COPIED_BYTES = 2 ** 20;

export interface Frame {
  readonly type: number;
  /** JSON, in UTF-8. */
  readonly text: Uint8Array;
  readonly data: Uint8Array;
}

/** After this, the start of the next frame cannot be known. */
export class ProtocolError extends SbmError {
  override readonly name = "ProtocolError";
  readonly exitStatus = EXIT.badInput;
}

export function frameOf(type: number, json: object, data: Uint8Array = new Uint8Array()): Frame {
  return { type, text: new TextEncoder().encode(JSON.stringify(json)), data };
}

/** The bytes of a frame, in order. A small one is a single write; a large one is not copied. */
export function encodeFrame({ type, text, data }: Frame): Uint8Array[] {
  const numbers = Buffer.alloc(HEADER_BYTES - START_MARK.length);
  [PROTOCOL_VERSION, type, text.length, data.length].forEach((value, k) => numbers.writeUInt32LE(value, 4 * k));
  const parts = [START_MARK, numbers, text, data, END_MARK];
  return text.length + data.length > LARGEST_COPIED_BYTES ? parts : [Buffer.concat(parts)];
}
