/** Few formats have a place for a model's constant term, so writers keep it in a comment: `# offset=10`. */
import { show } from "../../../../../rtl-model/support/basics/wording.js";
import { InputError, locate } from "../../../../../rtl-model/support/errors.js";
import type { TextFile } from "../../decode-text.js";
import { parseDecimal } from "./line-scanner.js";

const NAME = String.raw`(?:(?:objective|obj|energy|qubo|ising|bqm|constant)[ _.-]?)?(?:offset|const(?:ant)?)(?:[ _-]?(?:term|value))?(?: of (?:the )?(?:objective|energy|model))?`;
const VALUE = String.raw`(?:np\.\w+\()?([^\s,;)]+)\)?`;

/** The whole comment, or one of its settings; not "node offset 1" or "offset 3 was added". */
const STATED = new RegExp(
  String.raw`(?:^|[,;]|[:=]\s*[^\s,;]+\s)\s*${NAME}(?:\s*[:=]\s*|\s+is\s+|\s+)${VALUE}(?=[\s,;]*$|\s+\(|\s*[,;]\s*[a-z]|\s+\w+\s*[:=])`,
  "i",
);
const MENTIONED = /(?:offset|\bconst(?:ant)?\b)\D*[\d.]*[1-9]|\bscale\s*[:=]\s*(?!1(?:\.0*)?(?![\d.e]))[+-]?[\d.]/i;
const LONGEST_COMMENT = 400;

export interface ConstantTerm {
  readonly stated?: { readonly value: number; readonly line: number };
  readonly warnings: string[];
}

/** With `letterComments`, lines that start with c are comments too. */
export function constantTermOf({ file, text }: TextFile, letterComments: boolean): ConstantTerm {
  const opening = letterComments ? /^\s*c\s|(?:^|\s)[#%]+/i : /(?:^"?|\s)[#%]+/;
  const keyword = /offset|const|scale/gi;
  const warnings: string[] = [];
  let stated: ConstantTerm["stated"];
  let [line, start] = [1, 0];
  for (let match = keyword.exec(text); match !== null; match = keyword.exec(text)) {
    let end = text.indexOf("\n", start);
    for (; end >= 0 && end < match.index; end = text.indexOf("\n", start)) [line, start] = [line + 1, end + 1];
    keyword.lastIndex = end < 0 ? text.length : end;
    const whole = text.slice(start, Math.min(keyword.lastIndex, start + LONGEST_COMMENT));
    const mark = opening.exec(whole);
    if (mark === null) continue;
    const comment = whole
      .slice(mark.index + mark[0].length)
      .replace(/["'{}]/g, "")
      .trim();
    const written = STATED.exec(comment)?.[1] ?? "";
    const value = parseDecimal(written);
    if (Number.isFinite(value)) {
      if (stated !== undefined && stated.value !== value) {
        throw new InputError(`a second constant term, ${value}: line ${stated.line} gives ${stated.value}`, {
          file,
          line,
        });
      }
      stated ??= { value, line };
    } else if (!Number.isNaN(value) || /^[+-]?(?:nan|inf)/i.test(written)) {
      throw new InputError(`the constant term ${show(written)} is not a finite number`, { file, line });
    } else if (MENTIONED.test(comment) && warnings.length === 0) {
      const doubt = `the comment ${show(comment)} is not applied to the values; a constant term is written "# offset=NUMBER"`;
      warnings.push(locate(doubt, { file, line }));
    }
  }
  return { stated, warnings };
}
