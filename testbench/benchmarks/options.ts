/** The benchmark's command line. */
import { existsSync, statSync } from "node:fs";
import { join, resolve } from "node:path";
import { parseArgs } from "node:util";
import { suggest } from "../../rtl-model/support/basics/suggest.js";
import { InputError } from "../../rtl-model/support/errors.js";
import { TOKYO_PRICES } from "./data.js";
import type { Inputs } from "./inputs.js";
import type { Section, Sections } from "./sections.js";

export interface Options extends Omit<Inputs, "market"> {
  readonly help: boolean;
  /** The sections that were asked for; none stands for all. */
  readonly named: readonly string[];
  readonly prices?: string;
}

const OPTIONS = {
  data: { type: "string", takes: "FOLDER", means: "public prices and instances, as in docs/reference/data.md" },
  prices: { type: "string", takes: "FILE", means: "the market; by default Tokyo's from --data, or else synthetic" },
  shared: { type: "string", takes: "FOLDER", means: "the same as --data FOLDER/data" },
  release: { type: "string", takes: "FOLDER", means: "an earlier checkout, built, for slowdown and startup" },
  file: { type: "string", multiple: true, takes: "FILE", means: "verilog: a source or .f list; repeatable" },
  top: { type: "string", takes: "MODULE", means: "verilog: its top module" },
  clock: { type: "string", takes: "PORT", means: "verilog: its one clock; by default clk" },
  reset: { type: "string", takes: "PORT", means: "verilog: its reset; by default rst, if it has one" },
  "reset-n": { type: "string", takes: "PORT", means: "verilog: its reset, if active low" },
  "reset-every": { type: "string", takes: "N", means: "verilog: cycles between resets; by default one at the start" },
  cycles: { type: "string", takes: "N", means: "verilog: the cycles timed; by default 20,000,000" },
  list: { type: "boolean", takes: "", means: "prints this" },
  help: { type: "boolean", takes: "", means: "the same" },
} as const;

const GRAMMAR = { options: OPTIONS, allowPositionals: true } as const;

function parsed(args: readonly string[]): ReturnType<typeof parseArgs<typeof GRAMMAR>> {
  const config = { ...GRAMMAR, args: [...args] };
  for (const token of parseArgs({ ...config, strict: false, tokens: true }).tokens) {
    if (token.kind !== "option" || Object.hasOwn(OPTIONS, token.name)) continue;
    const known = Object.keys(OPTIONS).map((name) => `--${name}`);
    throw new InputError(`unknown option ${token.rawName}; ${suggest(token.rawName, known)}`);
  }
  try {
    return parseArgs(config);
  } catch (error) {
    throw new InputError((error as Error).message);
  }
}

function whole(option: string, text: string, least: number): number {
  const value = text.trim() === "" ? NaN : Number(text);
  if (Number.isSafeInteger(value) && value >= least) return value;
  throw new InputError(`--${option} takes a whole number from ${least}, not "${text}"`);
}

export function readOptions(args: readonly string[], sections: Sections): Options {
  const { values, positionals } = parsed(args);
  const { shared, release, top, file: files = [] } = values;
  const known = Object.keys(sections);
  for (const name of positionals) {
    if (!known.includes(name)) throw new InputError(`unknown section "${name}"; ${suggest(name, known)}`);
  }
  if (files.length > 0 !== (top !== undefined)) throw new InputError("--file and --top go together");
  for (const [one, other] of [
    ["data", "shared"],
    ["reset", "reset-n"],
  ] as const) {
    if (one in values && other in values) throw new InputError(`give --${one} or --${other}, not both`);
  }
  for (const option of ["data", "shared"] as const) {
    const folder = values[option];
    if (folder !== undefined && !(existsSync(folder) && statSync(folder).isDirectory())) {
      throw new InputError(`--${option} takes a folder, and "${folder}" is none`);
    }
  }
  if (release !== undefined && !existsSync(join(release, "dist/api/benchmarks/workloads.js"))) {
    throw new InputError(`--release takes a checkout in which npm run build has been run, not ${release}`);
  }

  const data = shared === undefined ? values.data : join(shared, "data");
  const tokyo = data === undefined ? undefined : join(data, TOKYO_PRICES);
  const prices = values.prices ?? (tokyo && existsSync(tokyo) ? tokyo : undefined);
  const resetPort = values.reset ?? values["reset-n"];
  return {
    help: Boolean(values.help ?? values.list),
    named: positionals.length === 0 && top !== undefined ? ["verilog"] : positionals,
    data,
    prices: prices === undefined ? undefined : resolve(prices),
    release,
    verilog: {
      files,
      top: top ?? "",
      clock: values.clock ?? "clk",
      reset: resetPort === undefined ? undefined : { port: resetPort, activeLow: values.reset === undefined },
      resetEvery: whole("reset-every", values["reset-every"] ?? "0", 0),
      cycles: whole("cycles", values.cycles ?? "20000000", 1),
    },
  };
}

function needsOf({ needs = [], extra }: Section): string {
  const further = extra?.needs?.map(({ name }) => `${name} for ${extra.name}`) ?? [];
  return [...needs.map(({ name }) => name), ...further].join(", ");
}

export function usage(sections: Sections): string {
  const row = (name: string, minutes: string, measures: string, needs: string): string =>
    `  ${name.padEnd(11)}${minutes.padStart(7)}  ${measures.padEnd(49)}${needs}`.trimEnd();
  return [
    "npm run bench -- [SECTION...] [OPTION...]",
    "",
    "With no section named it runs all whose needs are met. The status is 1 if a target is missed, and 2 for bad input.",
    "",
    row("Section", "Minutes", "Measures", "Needs"),
    ...Object.entries(sections).map(([name, one]) => row(name, String(one.minutes), one.measures, needsOf(one))),
    "",
    ...Object.entries(OPTIONS).map(([name, { takes, means }]) => `  ${`--${name} ${takes}`.padEnd(20)}${means}`),
  ].join("\n");
}
