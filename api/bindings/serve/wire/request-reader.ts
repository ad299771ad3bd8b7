import { MIB } from "../../../../rtl-model/support/basics/bytes.js";
import { count } from "../../../../rtl-model/support/basics/wording.js";
import {
  END_MARK,
  type Frame,
  HEADER_BYTES,
  MAX_BYTES,
  PROTOCOL_VERSION,
  ProtocolError,
  REQUEST,
  START_MARK,
} from "./frame.js";

/** Puts requests together from chunks of any size. Each field is judged as soon as it is whole. */
export class RequestReader {
  /** How many bytes of an unfinished frame have come. */
  received = 0;
  readonly #parser: Generator<Uint8Array, never>;
  #wanted: Uint8Array;
  #filled = 0;

  constructor(onRequest: (request: Frame) => void) {
    this.#parser = parse((request) => {
      this.received = 0;
      onRequest(request);
    });
    this.#wanted = this.#parser.next().value;
  }

  /** Throws a `ProtocolError`, after which the reader is of no use. */
  push(chunk: Uint8Array): void {
    for (let at = 0; at < chunk.length;) {
      const piece = chunk.subarray(at, at + this.#wanted.length - this.#filled);
      this.#wanted.set(piece, this.#filled);
      at += piece.length;
      this.#filled += piece.length;
      this.received += piece.length;
      while (this.#filled === this.#wanted.length) {
        this.#wanted = this.#parser.next().value;
        this.#filled = 0;
      }
    }
  }
}

/** Yields each buffer that it needs filled. */
function* parse(onRequest: (request: Frame) => void): Generator<Uint8Array, never> {
  for (;;) {
    const header = Buffer.alloc(HEADER_BYTES);
    for (const [at, byte] of START_MARK.entries()) {
      yield header.subarray(at, at + 1);
      if (header[at] !== byte) throw new ProtocolError("the input is not a frame: it lacks the start mark");
    }
    yield header.subarray(4, 8);
    const version = header.readUInt32LE(4);
    if (version !== PROTOCOL_VERSION) {
      throw new ProtocolError(`the client speaks protocol ${version}, but this server speaks ${PROTOCOL_VERSION}`);
    }
    yield header.subarray(8);
    const type = header.readUInt32LE(8);
    if (!Object.values<number>(REQUEST).includes(type)) throw new ProtocolError(`no request has the type ${type}`);
    const text = allocate("text", header.readUInt32LE(12), MAX_BYTES.requestText);
    const data = allocate("data", header.readUInt32LE(16), MAX_BYTES.data);
    const end = new Uint8Array(END_MARK.length);
    yield* [text, data, end];
    if (!END_MARK.equals(end)) throw new ProtocolError("a frame lacks its end mark, so its lengths are wrong");
    onRequest({ type, text, data });
  }
}

function allocate(part: string, length: number, limit: number): Uint8Array {
  if (length <= limit) return new Uint8Array(length);
  throw new ProtocolError(`a frame's ${part} of ${count(length, "byte")} is beyond the limit of ${limit / MIB} MiB`);
}
