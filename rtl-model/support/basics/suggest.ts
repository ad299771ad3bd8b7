import { closest, distance } from "fastest-levenshtein";

const SHORTEST_PART = 3;
const MOST_OFFERED = 2;

/** What to say after "unknown …": the nearest known name, or those that it is a part of, or failing that all of them. */
export function suggest(word: string, known: readonly string[]): string {
  const lowered = known.map((name) => name.toLowerCase());
  const typed = word.toLowerCase();
  const swapped = lowered.find((name) => differsBySwap(typed, name));
  const nearest = swapped ?? closest(typed, lowered);
  const near = swapped !== undefined || distance(typed, nearest) <= Math.max(1, Math.floor(nearest.length / 3));
  const offered = near ? [known[lowered.indexOf(nearest)]] : known.filter((name) => isPartOf(word, name));
  const isClear = offered.length > 0 && offered.length <= MOST_OFFERED;
  return isClear ? `did you mean ${offered.join(" or ")}?` : `choose from ${known.join(", ")}`;
}

function isPartOf(word: string, name: string): boolean {
  const squeezed = (text: string): string => text.toLowerCase().replace(/[^a-z0-9]/g, "");
  return squeezed(word).length >= SHORTEST_PART && squeezed(name).includes(squeezed(word));
}

/** Edit distance counts a swap of two letters twice, which is too far for a short word. */
function differsBySwap(a: string, b: string): boolean {
  const letters = (word: string): string => [...word].sort().join("");
  return distance(a, b) <= 2 && letters(a) === letters(b);
}
