/** `initial` loops that only fill an array with zeros, which it starts as anyway. Yosys's time for one grows with its square. */
import { afterMatching, isIdentifier, type Token } from "./tokens.js";

interface Clearing {
  readonly array: string;
  readonly end: number;
}

/** A literal 0, or copies of one. */
function afterZero(tokens: readonly Token[], start: number): number | undefined {
  if (tokens[start]?.text === "{") {
    const end = afterMatching(tokens, start);
    let inner = start + 1;
    while (inner < end && !/^[{,]$/.test(tokens[inner].text)) inner++;
    return tokens[inner]?.text === "{" && afterZero(tokens, inner + 1) === end - 2 ? end : undefined;
  }
  const digits = tokens[start + 1]?.text[0] === "'" ? start + 1 : start;
  return /^('s?[bodh]?\s*)?0[0_]*$/i.test(tokens[digits]?.text) ? digits + 1 : undefined;
}

function clearingAt(tokens: readonly Token[], start: number): Clearing | undefined {
  const text = tokens[start]?.text;
  if (text === "for") return clearingAt(tokens, afterMatching(tokens, start + 1));
  if (text === "begin") {
    const inner = clearingAt(tokens, start + 1);
    return inner && tokens[inner.end]?.text === "end" ? { ...inner, end: inner.end + 1 } : undefined;
  }
  if (!isIdentifier(tokens[start]) || tokens[start + 1]?.text !== "[") return undefined;
  const equals = afterMatching(tokens, start + 1);
  const end = /^<?=$/.test(tokens[equals]?.text) ? afterZero(tokens, equals + 1) : undefined;
  return end !== undefined && tokens[end]?.text === ";" ? { array: text, end: end + 1 } : undefined;
}

/** The end of the `for` at `start`, if it is such a loop and nothing before it can have filled the array. */
export function afterNeedlessLoop(tokens: readonly Token[], start: number): number | undefined {
  const clearing = clearingAt(tokens, start);
  if (!clearing) return undefined;
  const uses = tokens.flatMap(({ text }, at) => (text === clearing.array && at < start ? at : []));
  const afterDimensions = (at: number): number =>
    tokens[at]?.text === "[" ? afterDimensions(afterMatching(tokens, at)) : at;
  const isBare = uses.length > 0 && tokens[afterDimensions(uses[0] + 1)]?.text !== "=";
  const hasTasks = tokens.some(({ text }) => text === "task");
  const firstInitial = tokens.findIndex(({ text }) => text === "initial");
  return isBare && !hasTasks && uses.slice(1).every((at) => at < firstInitial) ? clearing.end : undefined;
}
