/** One weight from two, or undefined if they contradict each other. */
type Merge = (first: number, second: number) => number | undefined;

/** How the entries of a matrix or a list become one weight for each pair. */
export interface MergeRule {
  /** For an entry listed again in the same direction. */
  readonly repeat: Merge;
  /** For the entries above and below the diagonal; one that is absent is 0. */
  readonly mirror: Merge;
}

/** A computed matrix, such as one of correlations, is often symmetric only up to rounding. */
const SYMMETRY_TOLERANCE = 1e-12;

const sum: Merge = (first, second) => first + second;

const agreed: Merge = (first, second) => {
  if (first === second) return first;
  return Math.abs(first - second) <= SYMMETRY_TOLERANCE * Math.abs(first) ? (first + second) / 2 : undefined;
};

/** Terms of a sum: every entry counts. */
export const TERMS: MergeRule = { repeat: sum, mirror: sum };

/** Undirected edges: a pair counts once, however often and in whichever direction it is listed. */
export const EDGES: MergeRule = {
  repeat: agreed,
  mirror: (upper, lower) => (upper === 0 || lower === 0 ? upper + lower : agreed(upper, lower)),
};

/** Edges whose weights do not matter. */
export const LINKS: MergeRule = {
  repeat: (first, second) => first || second,
  mirror: (upper, lower) => upper || lower,
};

/** A symmetric matrix with both triangles written out. */
export const SYMMETRIC: MergeRule = { repeat: sum, mirror: agreed };
