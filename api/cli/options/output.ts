import { extname } from "node:path";
import { InputError } from "../../../rtl-model/support/errors.js";
import { parsedOption, textOption } from "./kinds.js";

/** A name that ends in one of these was meant for the option of that name. */
const OTHER_FORMATS = ["csv", "html", "vcd"];

export const JSON_OPTION = {
  json: { type: "boolean", describe: "Print the result as one JSON object" },
} as const;

export const OUT_OPTION = {
  out: parsedOption("Also write the JSON result to this file", (path) => {
    const format = extname(path).slice(1).toLowerCase();
    if (!OTHER_FORMATS.includes(format)) return path;
    throw new InputError(`--out writes JSON; where a command writes ${format.toUpperCase()}, give --${format} ${path}`);
  }),
};

export const OUTPUT_OPTIONS = {
  ...JSON_OPTION,
  ...OUT_OPTION,
  html: textOption("Also write a report to this file: one page that works offline"),
};
