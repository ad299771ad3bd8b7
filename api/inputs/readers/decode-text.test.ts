import { expect, test } from "vitest";
import { textFile } from "./test-support/text-file.js";

const text = "Date,Nestlé\n1,2\n";
const bytes = (escaped: string) => Buffer.from(escaped, "latin1");

test.for<[string, string | Buffer]>([
  ["a byte-order mark", `\ufeff${text}`],
  ["CRLF", text.replaceAll("\n", "\r\n")],
  ["CR", text.replaceAll("\n", "\r")],
  ["UTF-16LE", Buffer.from(`\ufeff${text}`, "utf16le")],
  ["UTF-16BE", Buffer.from(`\ufeff${text}`, "utf16le").swap16()],
  ["UTF-16 with no mark", Buffer.from(text, "utf16le")],
])("%s gives the plain text", ([, content]) => {
  expect(textFile(content)).toMatchObject({ text, warnings: [] });
});

test.for([
  ["M\xfcller \x80", "Müller €", "Windows-1252"],
  ["Soci\xe9ta", "Sociéta", "Windows-1252"],
  ["\x93\xfa\x95t,\x83g\x83\x88\x83^", "日付,トヨタ", "Shift_JIS"],
  ["Nestl\xc3\xa9,x\xff", "Nestlé,x\ufffd", "replaced"],
])("bytes that are not UTF-8 are read with a warning (%#)", ([raw, expected, warning]) => {
  expect(textFile(bytes(raw))).toMatchObject({ text: expected, warnings: [expect.stringContaining(warning)] });
});

test("a zero byte names its line", () => {
  expect(() => textFile("some text\nmore\0 text")).toThrow("f:2: a zero byte");
});
