import { suggest } from "../../support/basics/suggest.js";

/** Plain JavaScript would drop a misspelt option unseen, and build or test something else than was meant. */
export function requireKnownOptions(what: string, options: object, known: readonly string[]): void {
  if (typeof options !== "object" || options === null) {
    throw new RangeError(`${what} takes its options as an object, { ${known.join(", ")} }, not ${String(options)}`);
  }
  const unknown = Object.keys(options).find((key) => !known.includes(key));
  if (unknown !== undefined) throw new RangeError(`${what} has no option "${unknown}"; ${suggest(unknown, known)}`);
}
