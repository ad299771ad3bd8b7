import { InputError } from "../../../../rtl-model/support/errors.js";
import { inputName, isFolder, readBytes } from "../read-bytes.js";
import { textOrWorkbook } from "../text-or-workbook.js";
import type { LoadedPrices } from "./loaded-prices.js";
import { checkPriceFileOptions, type PriceFileOptions } from "./options.js";
import { NO_TABLE, readPrices } from "./read-prices.js";

/** Reads prices or index levels from a text file, a workbook or a folder. The content tells the layout. */
export async function loadPrices(path: string, options: PriceFileOptions = {}): Promise<LoadedPrices> {
  checkPriceFileOptions(options);
  const file = inputName(path);
  const input = (await isFolder(path))
    ? { folder: path }
    : textOrWorkbook(await readBytes(path), file, options.encoding);
  const loaded = await readPrices(input, options);
  if (loaded === undefined) throw new InputError(NO_TABLE, { file });
  return "text" in input ? { ...loaded, warnings: [...input.warnings, ...loaded.warnings] } : loaded;
}
