/** Whether a signal path fits any of the patterns, in which `*` stands for any text, dots included. */
export function pathMatcher(patterns: readonly string[]): (path: string) => boolean {
  const split = patterns.map((pattern) => pattern.split("*"));
  return (path) => split.some((pieces) => fits(path, pieces));
}

function fits(path: string, pieces: string[]): boolean {
  if (pieces.length === 1) return path === pieces[0];
  if (!path.startsWith(pieces[0])) return false;
  let position = pieces[0].length;
  for (const piece of pieces.slice(1, -1)) {
    const found = path.indexOf(piece, position);
    if (found < 0) return false;
    position = found + piece.length;
  }
  return path.slice(position).endsWith(pieces[pieces.length - 1]);
}
