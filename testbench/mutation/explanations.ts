/** Why no bench can catch certain faults. Each reason holds only for the faults listed with it. */

export interface Explanation {
  readonly faults: readonly string[];
  readonly reason: string;
}

export const EXPLANATIONS: readonly Explanation[] = [];

export function explanationOf(id: string): string | undefined {
  return EXPLANATIONS.find(({ faults }) => faults.includes(id))?.reason;
}
