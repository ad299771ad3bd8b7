/** Frames as docs/reference/protocol.md describes them, written apart from the server's own code. */
export const TYPES = {
  open: 1,
  solve: 2,
  cancel: 3,
  close: 4,
  hello: 101,
  done: 102,
  progress: 103,
  result: 104,
  error: 105,
};

export const words = (...values: number[]) => Buffer.from(Uint32Array.from(values).buffer);
export const MARK = Buffer.from([0xff, 0x53, 0x42, 0x4d]);

export function frame(type: number, json: unknown = {}, data: Uint8Array = Buffer.alloc(0), version = 1) {
  const text = Buffer.isBuffer(json) ? json : Buffer.from(JSON.stringify(json));
  const end = Buffer.from([0xff, 0x45, 0x4e, 0x44]);
  return Buffer.concat([MARK, words(version, type, text.length, data.length), text, data, end]);
}

/** Every frame of a stream, which must hold nothing else. */
export async function* framesIn(stream: AsyncIterable<Buffer>) {
  let bytes = Buffer.alloc(0);
  for await (const chunk of stream) {
    bytes = Buffer.concat([bytes, chunk]);
    while (bytes.length >= 20) {
      if (!bytes.subarray(0, 4).equals(MARK)) throw new Error(`stray output: ${bytes}`);
      const [type, textLength, dataLength] = [8, 12, 16].map((at) => bytes.readUInt32LE(at));
      if (bytes.length < 24 + textLength + dataLength) break;
      yield { type, json: JSON.parse(bytes.toString("utf8", 20, 20 + textLength)) };
      bytes = bytes.subarray(24 + textLength + dataLength);
    }
  }
  if (bytes.length > 0) throw new Error(`stray output: ${bytes}`);
}
