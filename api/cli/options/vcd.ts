import type { InferredOptionTypes } from "yargs";
import { range } from "../../../rtl-model/support/basics/numbers.js";
import { MAX_LANES } from "../../../rtl-model/support/numbers/types.js";
import type { VcdOptions } from "../../../rtl-model/toolchain/waveforms/vcd-options.js";
import { InputError } from "../../../rtl-model/support/errors.js";
import { show } from "../../../rtl-model/support/basics/wording.js";
import { listOption, parsedOption, textOption } from "./kinds.js";

const BYTES_PER_MB = 1e6;

/** What is traced by default depends on the command. */
export const VCD_OPTIONS = {
  vcd: textOption("Write waveforms to this VCD file"),
  "vcd-signals": listOption("Signal paths, * for any text; repeatable, or with commas"),
  "vcd-lanes": parsedOption("Lanes of vectors: 0,4-7 or all (default: 0)", parseLanes),
  "vcd-from": parsedOption("First cycle: a number, or a signal to wait for", (text) =>
    /^[-+.\d]/.test(text) ? Number(text) : text,
  ),
  "vcd-cycles": parsedOption("Cycles to record, or all", (text) =>
    text === "all" ? Infinity : positive("vcd-cycles", text),
  ),
  "vcd-max-mb": parsedOption("Limit on the file's size (default: 100)", (text) => positive("vcd-max-mb", text)),
};

export type VcdArguments = InferredOptionTypes<typeof VCD_OPTIONS>;

/** Undefined without `--vcd`. Options that were not given are undefined. */
export function vcdFrom(args: VcdArguments): VcdOptions | undefined {
  if (args.vcd === undefined) {
    const stray = Object.keys(VCD_OPTIONS).find((name) => args[name as keyof VcdArguments] !== undefined);
    if (stray !== undefined) throw new InputError(`--${stray} needs --vcd FILE`);
    return undefined;
  }
  const megabytes = args["vcd-max-mb"];
  return {
    file: args.vcd,
    signals: args["vcd-signals"],
    lanes: args["vcd-lanes"],
    from: args["vcd-from"],
    cycles: args["vcd-cycles"],
    maxBytes: megabytes === undefined ? undefined : Math.round(megabytes * BYTES_PER_MB),
  };
}

function positive(name: string, text: string): number {
  if (Number(text) > 0) return Number(text);
  throw new InputError(`--${name} takes a positive number, not ${show(text)}`);
}

function parseLanes(text: string): number[] | "all" {
  if (text === "all") return text;
  return text.split(",").flatMap((part) => {
    const [, first, last = first] = /^(\d+)(?:-(\d+))?$/.exec(part.trim()) ?? [];
    if (!(Number(first) <= Number(last) && Number(last) < MAX_LANES)) {
      throw new InputError(`--vcd-lanes takes lanes such as 0,4-7, or all, not ${show(text)}`);
    }
    return range(Number(last) + 1).slice(Number(first));
  });
}
