import fc from "fast-check";
import { expect, test } from "vitest";
import { frame, MARK, words } from "../test-support/frames.js";
import { type Frame, ProtocolError } from "./frame.js";
import { RequestReader } from "./request-reader.js";

const requests = fc.record({ type: fc.integer({ min: 1, max: 4 }), text: fc.uint8Array(), data: fc.uint8Array() });
const encode = ({ type, text, data }: Frame) => frame(type, Buffer.from(text), data);

function read(bytes: Buffer, chunkLength = bytes.length) {
  const frames: Frame[] = [];
  const reader = new RequestReader((request) => frames.push(request));
  for (let at = 0; at < bytes.length; at += chunkLength) reader.push(bytes.subarray(at, at + chunkLength));
  return { frames, unfinished: reader.received };
}

test("requests come out whole however the stream is cut", () => {
  fc.assert(
    fc.property(fc.array(requests), fc.integer({ min: 1, max: 60 }), (sent, chunkLength) => {
      expect(read(Buffer.concat(sent.map(encode)), chunkLength)).toEqual({ frames: sent, unfinished: 0 });
    }),
  );
});

test("a frame that is cut short anywhere stays unfinished", () => {
  const whole = frame(2, { a: 1 }, Buffer.from("data"));
  for (let length = 1; length < whole.length; length++) {
    expect(read(whole.subarray(0, length))).toEqual({ frames: [], unfinished: length });
  }
});

test("text that lands inside a frame is never taken for its content", () => {
  fc.assert(
    fc.property(requests, fc.nat(), fc.string({ minLength: 1 }), (request, place, stray) => {
      const whole = encode(request);
      const at = 20 + (place % (whole.length - 20));
      const spoilt = Buffer.concat([whole.subarray(0, at), Buffer.from(stray), whole.subarray(at)]);
      expect(() => read(spoilt)).toThrow("lacks its end mark");
    }),
  );
});

test.each([
  [Buffer.from("h"), "lacks the start mark"],
  [Buffer.concat([MARK, words(2)]), "the client speaks protocol 2, but this server speaks 1"],
  [Buffer.concat([MARK, words(1, 104, 0, 0)]), "no request has the type 104"],
  [Buffer.concat([MARK, words(1, 2, 2 ** 24 + 1, 0)]), "text of 16,777,217 bytes is beyond the limit of 16 MiB"],
  [Buffer.concat([MARK, words(1, 2, 2, 2 ** 31 + 1)]), "beyond the limit of 2048 MiB"],
])("bad header %# is refused without waiting for more", (bytes, cause) => {
  expect(() => read(bytes)).toThrow(ProtocolError);
  expect(() => read(bytes)).toThrow(cause);
});
