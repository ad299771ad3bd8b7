/** What is to be reached, and how far it has been, as plain data. */

export const KINDS = ["points", "assertions", "states", "branches", "statements", "bins", "toggles"] as const;
export type CoverageKind = (typeof KINDS)[number];

/** Which goal of which instance it is. */
export interface GoalName {
  readonly kind: CoverageKind;
  /** The path, from the top module's name on. Without one, what was reached counts for the module alone. */
  readonly instance?: string;
  /** For a bin, both of these are its cover group. */
  readonly module: string;
  readonly name: string;
  /** A state, a bin of the coverpoint or cross `name`, or a signal's type. */
  readonly part?: string;
  readonly file?: string;
  readonly line?: number;
  /** Of a branch or a statement: its decision's or its own place on the line, from 0. */
  readonly index?: number;
  readonly arm?: number;
  /** Default 1. */
  readonly atLeast?: number;
  /** Of a signal: all its bits, and whether it is a port through which the instance is driven. */
  readonly bits?: number;
  readonly isInput?: true;
}

export interface Reached {
  readonly count: number;
  /** Of a signal: masks of its bits. */
  readonly rose: bigint;
  readonly fell: bigint;
}

export type Goal = GoalName & Reached;

export const NOTHING: Reached = { count: 0, rose: 0n, fell: 0n };

/** Equal for one goal in all instances of its module. A name may be made on another line with other parameters. */
export function moduleKey({ kind, module, name, part, file, line, index, arm }: GoalName): string {
  return JSON.stringify([kind, module, file, index === undefined ? undefined : line, index, arm, name, part]);
}

export function instanceKey(goal: GoalName): string {
  return JSON.stringify(goal.instance ?? null) + moduleKey(goal);
}

/** Equal only if all of the names are. */
export function fullKey(goal: GoalName): string {
  return instanceKey(goal) + JSON.stringify([goal.line, goal.atLeast, goal.bits, goal.isInput]);
}

export function addTo(goals: Map<string, Goal>, key: string, goal: Goal): void {
  const known = goals.get(key);
  if (!known) return void goals.set(key, goal);
  const count = Math.min(Number.MAX_SAFE_INTEGER, known.count + goal.count);
  goals.set(key, { ...known, count, rose: known.rose | goal.rose, fell: known.fell | goal.fell });
}

export function mergedBy(goals: Iterable<Goal>, keyOf: (goal: GoalName) => string): Goal[] {
  const merged = new Map<string, Goal>();
  for (const goal of goals) addTo(merged, keyOf(goal), goal);
  return [...merged.values()];
}

export function hasChanged({ rose, fell }: Reached): boolean {
  return (rose | fell) !== 0n;
}

/** An instance's path and those of all above it, the top first. */
export function lineageOf(instance: string): string[] {
  return instance.split(".").map((_, k, names) => names.slice(0, k + 1).join("."));
}
