import { InputError } from "../../../rtl-model/support/errors.js";
import { count, show } from "../../../rtl-model/support/basics/wording.js";
import { settingValue } from "./kinds.js";

/** A range that is longer is a slip, and might fill the memory. */
const LONGEST_RANGE = 100_000;
/** Digits that survive the sums, so that 0.1:0.3:0.1 ends at 0.3. */
const DIGITS = 12;
const SLACK = 1e-9;

/** `FIRST:LAST` in steps of 1, `FIRST:LAST:STEP` or `FIRST:LAST:xFACTOR`, both ends included if they are met. */
function expandRange(option: string, text: string): number[] {
  const [from, to, by = "1", ...surplus] = text.split(":");
  const isGeometric = /^[x*]/.test(by);
  const numbers = [from, to, by.slice(isGeometric ? 1 : 0)].map(settingValue);
  if (surplus.length > 0 || !numbers.every(Number.isFinite)) {
    throw new InputError(`--${option} takes ranges such as 1:4, 0.2:1:0.2 and 8:128:x2, not ${show(text)}`);
  }
  const [first, last, step] = numbers as number[];
  const steps = Math.floor((isGeometric ? Math.log(last / first) / Math.log(step) : (last - first) / step) + SLACK);
  if (!(steps >= 0 && steps < Infinity) || (isGeometric && step === 0)) {
    throw new InputError(`--${option}: the range ${show(text)} never gets from ${first} to ${last}`);
  }
  if (steps >= LONGEST_RANGE) {
    throw new InputError(`--${option}: the range ${show(text)} has more than ${count(LONGEST_RANGE, "value")}`);
  }
  const isExact = numbers.every(Number.isInteger);
  const scale = Math.max(Math.abs(first), Math.abs(last));
  return Array.from({ length: steps + 1 }, (_, place) => {
    const value = isGeometric ? first * step ** place : first + step * place;
    if (isExact) return value;
    return !isGeometric && Math.abs(value) < scale * 10 ** -DIGITS ? 0 : Number(value.toPrecision(DIGITS));
  });
}

/** Values and ranges with commas between them. Each value is read as `--set` reads it. */
export function parseValues(option: string, text: string): unknown[] {
  return text.split(",").flatMap((untrimmed) => {
    const part = untrimmed.trim();
    if (part === "") throw new InputError(`--${option} has an empty value in ${show(text)}`);
    return /^[-+.\d]+(e[-+]?\d+)?(:|\.\.\d|-[.\d]+$)/i.test(part) ? expandRange(option, part) : [settingValue(part)];
  });
}
