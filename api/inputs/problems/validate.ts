import { MAX_SPINS } from "../../../rtl-model/spec/design/design.js";
import { InputError, type InputLocation } from "../../../rtl-model/support/errors.js";
import { count, show } from "../../../rtl-model/support/basics/wording.js";

export const MAX_VARIABLES = MAX_SPINS;

export function checkVariableCount(size: unknown, noun: string, location?: InputLocation): asserts size is number {
  if (typeof size !== "number" || !Number.isInteger(size) || size < 1) {
    throw new InputError(`the number of ${noun}s must be a whole number from 1, not ${show(size)}`, location);
  }
  if (size > MAX_VARIABLES) {
    throw new InputError(
      `${count(size, noun)} are beyond the limit of ${count(MAX_VARIABLES, noun)}, the most that a design holds`,
      location,
    );
  }
}

/** A misspelt key would otherwise drop part of the problem without a word. */
export function checkKeys(input: unknown, caller: string, keys: readonly string[]): void {
  const usage = `${caller} takes { ${keys.join(", ")} }`;
  if (typeof input !== "object" || input === null || Array.isArray(input)) {
    throw new InputError(`${usage}, not ${show(input)}`);
  }
  const unknown = Object.keys(input).find((key) => !keys.includes(key));
  if (unknown !== undefined) throw new InputError(`${usage}; ${show(unknown)} is not one of them`);
}

export function checkLength({ length }: ArrayLike<unknown>, name: string, size: number): void {
  if (length !== size) throw new InputError(`${name} has length ${length}, but ${size} is needed`);
}

export function checkFinite(value: unknown, name: string): asserts value is number {
  if (!Number.isFinite(value)) throw new InputError(`${name} is ${show(value)}, not a finite number`);
}

/** Distinct names, one a variable; "0", "1", ... when none are given. */
export function copyLabels(labels: unknown, name: string, size: number): readonly string[] {
  if (labels === undefined) return Object.freeze(Array.from({ length: size }, (_, i) => String(i)));
  if (!Array.isArray(labels)) throw new InputError(`${name} must be an array of strings, not ${show(labels)}`);
  checkLength(labels, name, size);
  const positions = new Map<string, number>();
  for (const [i, label] of labels.entries()) {
    if (typeof label !== "string") throw new InputError(`${name}[${i}] is ${show(label)}, not a string`);
    const first = positions.get(label);
    if (first !== undefined) throw new InputError(`${name}[${i}] repeats ${name}[${first}], ${show(label)}`);
    positions.set(label, i);
  }
  return Object.freeze([...positions.keys()]);
}

export function checkSpins(spins: Int8Array, size: number): void {
  checkLength(spins, "spins", size);
  const stray = spins.findIndex((spin) => spin !== 1 && spin !== -1);
  if (stray >= 0) throw new InputError(`spins[${stray}] is ${show(spins[stray])}, not 1 or -1`);
}
