/** The coverage file: JSON with a goal on each line, in an order that depends on the contents alone. */
import { z } from "zod";
import { onesIn } from "../../rtl-model/support/basics/numbers.js";
import { show } from "../../rtl-model/support/basics/wording.js";
import { InputError } from "../../rtl-model/support/errors.js";
import { readTextFile } from "../../rtl-model/support/files/text-file.js";
import { fullKey, type Goal, KINDS } from "./goals.js";
import type { Contents } from "./tally.js";

const FORMAT = "sbm-sim coverage";
const VERSION = 1;

const whole = z.int().nonnegative();
const mask = z.string().regex(/^[0-9a-f]+$/, "expected hexadecimal digits");
const hashes = z.array(z.tuple([z.string(), mask]));
const common = {
  instance: z.string().optional(),
  module: z.string(),
  name: z.string(),
  file: z.string().optional(),
  line: z.int().positive().optional(),
};
const counted = { ...common, count: whole };
const GOAL = z.discriminatedUnion("kind", [
  z.strictObject({ kind: z.enum(["points", "assertions"]), ...counted }),
  z.strictObject({ kind: z.literal("states"), ...counted, part: z.string() }),
  z.strictObject({ kind: z.literal("branches"), ...counted, index: whole, arm: whole }),
  z.strictObject({ kind: z.literal("statements"), ...counted, index: whole }),
  z.strictObject({ kind: z.literal("bins"), ...counted, part: z.string(), atLeast: z.int().positive() }),
  z.strictObject({
    kind: z.literal("toggles"),
    ...common,
    ...{ part: z.string(), bits: z.int().positive(), isInput: z.literal(true).optional(), rose: mask, fell: mask },
  }),
]);
const FILE = z.object({
  sources: hashes,
  groups: hashes,
  notes: z.array(z.string()),
  runs: z.array(mask).optional(),
  goals: z.array(GOAL),
});

function storedGoal(goal: Goal): object {
  const { kind, instance, module, name, part, file, line, index, arm, atLeast, bits, isInput } = goal;
  const reached =
    kind === "toggles" ? { rose: goal.rose.toString(16), fell: goal.fell.toString(16) } : { count: goal.count };
  return { kind, instance, module, name, part, file, line, index, arm, atLeast, bits, isInput, ...reached };
}

export function coverageText({ sources, groups, notes, runs, goals }: Contents): string {
  const compare = ([a]: readonly [string, unknown], [b]: readonly [string, unknown]): number => (a < b ? -1 : 1);
  const keyed = goals.map((goal) => [KINDS.indexOf(goal.kind) + fullKey(goal), goal] as const).sort(compare);
  const lists = {
    sources: [...sources].sort(compare),
    groups: [...groups].sort(compare),
    notes,
    runs: [...runs].sort(),
    goals: keyed.map(([, goal]) => storedGoal(goal)),
  };
  const fields = Object.entries(lists).map(
    ([key, items]) => `"${key}":[${items.map((item) => `\n${JSON.stringify(item)}`).join(",")}]`,
  );
  return `{"format":"${FORMAT}","version":${VERSION},\n${fields.join(",\n")}}\n`;
}

function parsed(file: string): { format?: unknown; version?: unknown } | null {
  const text = readTextFile(file);
  try {
    return JSON.parse(text);
  } catch (error) {
    if (!text.includes(`"${FORMAT}"`)) return null;
    const position = /position (\d+)/.exec((error as Error).message)?.[1];
    const line = position === undefined ? undefined : text.slice(0, Number(position)).split("\n").length;
    throw new InputError("this coverage file is damaged or cut short: it is not valid JSON", { file, line });
  }
}

export function readCoverage(file: string): Contents {
  const json = parsed(file);
  if (json?.format !== FORMAT) {
    throw new InputError("this is not a coverage file; sbm verify --coverage and Coverage.save write them", { file });
  }
  if (json.version !== VERSION) {
    const remedy = Number(json.version) > VERSION ? "; update sbm-sim" : "";
    throw new InputError(
      `this coverage file has version ${show(json.version)}, and only ${VERSION} can be read${remedy}`,
      { file },
    );
  }
  const damage = (where: string, cause: string): InputError =>
    new InputError(`this coverage file is damaged at ${where}: ${cause}`, { file });
  const { data, error } = FILE.safeParse(json);
  if (error) throw damage(z.core.toDotPath(error.issues[0].path), error.issues[0].message);

  const sources = new Map(data.sources);
  const keys = new Set<string>();
  const goals = data.goals.map((stored, k): Goal => {
    const goal =
      stored.kind === "toggles"
        ? { ...stored, count: 0, rose: BigInt(`0x${stored.rose}`), fell: BigInt(`0x${stored.fell}`) }
        : { ...stored, rose: 0n, fell: 0n };
    const cause =
      (keys.has(fullKey(goal)) && "the goal is listed twice") ||
      (goal.kind === "toggles" && onesIn(goal.rose | goal.fell) > goal.bits && "more bits toggle than there are") ||
      (goal.file !== undefined && !(sources.has(goal.file) && goal.line) && "its source or its line is not listed");
    if (cause) throw damage(`goals[${k}]`, cause);
    keys.add(fullKey(goal));
    return goal;
  });
  return { goals, sources, groups: new Map(data.groups), notes: data.notes, runs: new Set(data.runs) };
}
