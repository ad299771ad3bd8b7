const MOST_KEPT = 8;

/**
 * Keeps the latest results of a function of plain data. A stream's time takes work to find, and the starts and sweeps
 * of a job, or of many like jobs, are alike.
 */
export function memoized<Given, Result>(find: (given: Given) => Result): (given: Given) => Result {
  const kept = new Map<string, Result>();
  return (given) => {
    const key = JSON.stringify(given);
    if (!kept.has(key)) kept.set(key, find(given));
    if (kept.size > MOST_KEPT) kept.delete(kept.keys().next().value!);
    return kept.get(key)!;
  };
}
