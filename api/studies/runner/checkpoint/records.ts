/**
 * Results as lines of JSON that are only ever appended. A line's check covers the study's inputs too, so a line that
 * is cut short, damaged or another study's is passed over, and its item is done again. That is why no lock is needed.
 */
import { readSync } from "node:fs";
import type { Deliver } from "../study.js";
import { hashOf } from "./fingerprint.js";

const RECORD = /^\{"item":(\d+),"check":"(\w+)","result":(.*)\}\r?$/s;
const CHUNK_BYTES = 2 ** 20;
const LINE_FEED = 10;

/** The line break comes first, to close whatever a killed writer left unfinished. */
export function recordLine(key: string, index: number, json: string): string {
  return `\n{"item":${index},"check":"${hashOf([key, index, json])}","result":${json}}`;
}

/** Delivers the sound records from a byte offset on. Returns the offset at which to look for more. */
export function readRecords(descriptor: number, key: string, deliver: Deliver, from = 0): number {
  const take = (line: Buffer): boolean => {
    const [, index, check, json] = RECORD.exec(line.toString()) ?? [];
    const isSound = json !== undefined && check === hashOf([key, Number(index), json]);
    if (isSound) deliver(Number(index), json);
    return isSound;
  };
  const chunk = Buffer.allocUnsafe(CHUNK_BYTES);
  let rest = Buffer.alloc(0);
  let position = from;
  for (let size; (size = readSync(descriptor, chunk, 0, CHUNK_BYTES, position)) > 0; position += size) {
    rest = Buffer.concat([rest, chunk.subarray(0, size)]);
    for (let end; (end = rest.indexOf(LINE_FEED)) >= 0; rest = rest.subarray(end + 1)) take(rest.subarray(0, end));
  }
  return take(rest) ? position : position - rest.length;
}
