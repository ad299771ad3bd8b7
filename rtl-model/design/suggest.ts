import { closest, distance } from "fastest-levenshtein";

/** What to say after "unknown …": the nearest known name, or failing that all of them. */
export function suggest(word: string, known: readonly string[]): string {
  const lowered = known.map((name) => name.toLowerCase());
  const typed = word.toLowerCase();
  const swapped = lowered.find((name) => differsBySwap(typed, name));
  const nearest = swapped ?? closest(typed, lowered);
  const near = swapped !== undefined || distance(typed, nearest) <= Math.max(1, Math.floor(nearest.length / 3));
  return near ? `did you mean ${known[lowered.indexOf(nearest)]}?` : `choose from ${known.join(", ")}`;
}

/** Edit distance counts a swap of two letters twice, which is too far for a short word. */
function differsBySwap(a: string, b: string): boolean {
  const letters = (word: string): string => [...word].sort().join("");
  return distance(a, b) <= 2 && letters(a) === letters(b);
}
