import { closest, distance } from "fastest-levenshtein";

/** What to say after "unknown …": the nearest known name, or failing that all of them. */
export function suggest(word: string, known: readonly string[]): string {
  const lowered = known.map((name) => name.toLowerCase());
  const nearest = closest(word.toLowerCase(), lowered);
  const near = distance(word.toLowerCase(), nearest) <= Math.max(1, Math.floor(nearest.length / 3));
  return near ? `did you mean ${known[lowered.indexOf(nearest)]}?` : `choose from ${known.join(", ")}`;
}
