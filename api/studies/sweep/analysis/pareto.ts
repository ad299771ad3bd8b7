/** The rows that no other row beats, lower being better in every column. Equal rows stand or fall together. */
export function undominated(costs: readonly (readonly number[])[]): Set<number> {
  const beats = (a: readonly number[], b: readonly number[]): boolean =>
    a.every((cost, column) => cost <= b[column]) && a.some((cost, column) => cost < b[column]);
  // In dictionary order a row comes after all that beat it, so it need only be held against the front so far.
  const order = [...costs.keys()].sort((a, b) => {
    const column = costs[a].findIndex((cost, place) => cost !== costs[b][place]);
    return column < 0 ? 0 : Math.sign(costs[a][column] - costs[b][column]);
  });
  const front: number[] = [];
  for (const row of order) if (!front.some((other) => beats(costs[other], costs[row]))) front.push(row);
  return new Set(front);
}
