import { codeOf } from "../external/scan.js";
import type { EmittedDesign } from "../systemverilog/emit.js";

/**
 * Loops over lanes build quickest if they stay loops. But Verilator takes `array[k] <= …` in a loop only by unrolling it,
 * and users write that.
 */
export function loopOptions({ files, headers, origins }: EmittedDesign): string[] {
  const texts = [...[...files].flatMap(([name, text]) => (origins.has(name) ? text : [])), ...headers.values()];
  const mayNeedIt = (text: string): boolean => /\b(for|foreach|while|repeat)\b[^]*\]\s*<=/.test(codeOf(text));
  return texts.some(mayNeedIt) ? [] : ["--unroll-stmts", "1"];
}
