/** The text of `JSON.stringify`, a little at a time, since a result's can be longer than a string. */
import { harmlessLines } from "../../reports/text/harmless.js";

/** About this many characters make a piece. Much longer ones would pile up in V8's old generation. */
const PIECE_LENGTH = 2 ** 16;
/** A guess at the characters that a number takes, or a string's quotes and indentation. */
const ITEM_LENGTH = 16;

/** Indented, harmless to a terminal, and with a final line break. */
export function* jsonPieces(value: object): Generator<string> {
  for (const piece of gathered(partsOf(value, "  ", "\n"))) {
    yield /[^\n -~]/.test(piece) ? harmlessLines(piece) : piece;
  }
  yield "\n";
}

export function compactJsonPieces(value: object): Generator<string> {
  return gathered(partsOf(value, "", ""));
}

function* gathered(parts: Iterable<string>): Generator<string> {
  let piece = "";
  for (const part of parts) {
    piece += part;
    if (piece.length < PIECE_LENGTH) continue;
    yield piece;
    piece = "";
  }
  yield piece;
}

function hasMembers(value: unknown): value is object {
  return typeof value === "object" && value !== null && typeof (value as { toJSON?: unknown }).toJSON !== "function";
}

/** Roughly, and only as far as `most`. */
function lengthOf(value: unknown, most: number): number {
  if (!hasMembers(value)) return ITEM_LENGTH + (typeof value === "string" ? value.length : 0);
  let length = ITEM_LENGTH;
  for (const member of Array.isArray(value) ? value : Object.values(value)) {
    if (length > most) break;
    length += lengthOf(member, most - length);
  }
  return length;
}

function needsSplitting(value: unknown): value is object {
  return hasMembers(value) && lengthOf(value, PIECE_LENGTH) > PIECE_LENGTH;
}

/** `margin` starts a line at the value's depth. Members that fit in a piece together are written together. */
function* partsOf(value: object, indent: string, margin: string): Generator<string> {
  const isList = Array.isArray(value);
  const keys = isList ? [] : Object.keys(value);
  const members: unknown[] = isList ? value : Object.values(value);
  let separator = "";
  yield isList ? "[" : "{";
  for (let first = 0, end = 1; first < members.length; first = end++) {
    const member = members[first];
    if (needsSplitting(member)) {
      const label = isList ? "" : `${JSON.stringify(keys[first])}:${indent && " "}`;
      yield separator + margin + indent + label;
      yield* partsOf(member, indent, margin + indent);
    } else {
      let room = PIECE_LENGTH - lengthOf(member, PIECE_LENGTH);
      while (isList && end < members.length && (room -= lengthOf(members[end], room)) >= 0) end++;
      const text = JSON.stringify(isList ? members.slice(first, end) : { [keys[first]]: member }, null, indent);
      if (text === "{}") continue;
      yield separator + text.slice(1, -1).trimEnd().replaceAll("\n", margin);
    }
    separator = ",";
  }
  yield (separator && margin) + (isList ? "]" : "}");
}
