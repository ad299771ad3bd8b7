/** dimod's binary quadratic models, which minimise offset + Σ a_i v_i + Σ b_ij v_i v_j. */
import { InputError } from "../../../../../rtl-model/support/errors.js";
import { Entries } from "../../../problems/input/entries.js";
import { show } from "../../../../../rtl-model/support/basics/wording.js";
import type { TextFile } from "../../decode-text.js";
import { lineAt } from "../../../../../rtl-model/support/files/lines.js";
import type { Listing, ReadOptions } from "../listing.js";
import { checkDeclaredSize } from "../text/numbered-nodes.js";
import { readNamedPairs } from "./edge-list.js";

const VARTYPE_COMMENT = /^[ \t]*#[^\n]{0,200}?vartype[ \t]*[:=][ \t]*([\w.]*)/im;

function kindsOf(vartype: unknown, location: { file: string; line?: number }): Pick<Listing, "kind" | "kinds"> {
  const name = typeof vartype === "string" ? vartype.toUpperCase() : undefined;
  if (name === "SPIN") return { kind: "ising", kinds: ["ising", "maxcut"] };
  if (name === "BINARY") return { kind: "qubo", kinds: ["qubo"] };
  throw new InputError(`the variable type is ${show(vartype)}, not SPIN or BINARY`, location);
}

export function hasVartypeComment({ text }: TextFile): boolean {
  return VARTYPE_COMMENT.test(text);
}

/** `i j bias` on each line, where `i i bias` is a linear term, under an optional `# vartype=SPIN`. */
export async function readCoo(source: TextFile, options: ReadOptions): Promise<Listing> {
  const { file, text } = source;
  const comment = VARTYPE_COMMENT.exec(text);
  const open = 'no "# vartype=" line says what the variables are: give --problem qubo for 0/1, or ising for spins';
  const kinds = comment ? kindsOf(comment[1], { file, line: lineAt(text, comment.index) }) : { kind: { open } };
  return { ...(await readNamedPairs(source, options, true)), meaning: "terms", ...kinds };
}

/** The object that `BinaryQuadraticModel.to_serializable()` gives. */
export function readDimodJson(source: TextFile, options: ReadOptions): Listing {
  const { file } = source;
  const model = parseModel(source);
  const refuse = (cause: string): never => {
    throw new InputError(cause, { file });
  };
  const list = (key: string, length?: unknown): unknown[] => {
    const values = model[key];
    if (!Array.isArray(values)) return refuse(`the array ${key} is missing`);
    if ((length ?? values.length) === values.length) return values;
    return refuse(`${key} has ${values.length} items, but ${show(length)} are needed`);
  };
  const finite = (value: unknown, name: string): number =>
    Number.isFinite(value) ? (value as number) : refuse(`${name} is ${show(value)}, not a finite number`);

  if (typeof model.num_variables === "number") checkDeclaredSize(model.num_variables, { file }, options);
  const names = list("variable_labels", model.num_variables);
  checkDeclaredSize(names.length, { file }, options);
  const spellings = names.map((name, at) => jsonOf(name) ?? refuse(`variable_labels[${at}] is nested too deeply`));
  const seen = new Set<string>();
  for (const [at, spelling] of spellings.entries()) {
    if (seen.has(spelling)) {
      refuse(`variable_labels has ${show(typeof names[at] === "object" ? spelling : names[at])} twice`);
    }
    seen.add(spelling);
  }
  // 1 and "1" are two variables: a string that reads as another label keeps its quotes.
  const labels = names.map((name, at) => (typeof name === "string" && !seen.has(name) ? name : spellings[at]));

  const entries = new Entries();
  for (const [i, bias] of list("linear_biases", labels.length).entries()) {
    if (finite(bias, `linear_biases[${i}]`) !== 0) entries.add(i, i, bias as number, 0);
  }
  const biases = list("quadratic_biases", model.num_interactions);
  const [heads, tails] = ["quadratic_head", "quadratic_tail"].map((key) =>
    list(key, biases.length).map((index, at) => {
      if (typeof index === "number" && index in labels) return index;
      return refuse(`${key}[${at}] is ${show(index)}, not a variable from 0 to ${labels.length - 1}`);
    }),
  );
  for (const [at, bias] of biases.entries()) {
    if (heads[at] === tails[at]) refuse(`interaction ${at} joins variable ${heads[at]} to itself`);
    entries.add(heads[at], tails[at], finite(bias, `quadratic_biases[${at}]`), 0);
  }
  const offset = finite(model.offset ?? 0, "offset");
  return { labels, entries, meaning: "terms", offset, ...kindsOf(model.variable_type ?? "", { file }) };
}

function parseModel({ file, text }: TextFile): Record<string, unknown> {
  let model: Record<string, unknown> | null;
  try {
    model = JSON.parse(text) as typeof model;
  } catch (error) {
    const { message } = error as SyntaxError;
    // Python writes these words, which JSON does not have.
    const nonFinite = /[[,:]\s*-?(?:NaN|Infinity)\b/.exec(text);
    const position = /position (\d+)/.exec(message)?.[1] ?? (/end of/.test(message) ? text.length - 1 : undefined);
    const offset = nonFinite ? nonFinite.index + nonFinite[0].length : position;
    const line = offset === undefined ? undefined : lineAt(text, Number(offset));
    const cause = nonFinite ? "a value is not a finite number" : `the JSON is cut short or broken (${message})`;
    throw new InputError(cause, { file, line });
  }
  if (model?.type !== "BinaryQuadraticModel") {
    throw new InputError('this JSON is no dimod model: it lacks "type": "BinaryQuadraticModel"', { file });
  }
  const schema = (model.version as { bqm_schema?: unknown } | undefined)?.bqm_schema;
  if (typeof schema !== "string" || !/^[23]\./.test(schema) || model.use_bytes) {
    const found = model.use_bytes ? "use_bytes" : `schema ${show(schema ?? "")}`;
    throw new InputError(`only dimod's schemas 2 and 3 without use_bytes are read, and this has ${found}`, { file });
  }
  return model;
}

/** dimod writes a tuple as an array. */
function jsonOf(name: unknown): string | undefined {
  try {
    return JSON.stringify(name);
  } catch {
    return undefined;
  }
}
