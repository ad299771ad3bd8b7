import { MIB } from "../../../rtl-model/support/basics/bytes.js";
import { checkOptionKeys } from "../../../rtl-model/support/checks.js";
import { InputError } from "../../../rtl-model/support/errors.js";
import { checkMarketOptions, type MarketGraphOptions } from "../market/market-graph.js";
import { PROBLEM_NAMES } from "../problems/describe.js";
import { NotCodable } from "../problems/input/coded-edges.js";
import type { TextFile } from "./decode-text.js";
import { inputOf, type LoadedProblem } from "./loaded-problem.js";
import { marketProblem } from "./markets/market-problem.js";
import type { PriceInput } from "./prices/find-tables.js";
import { checkPriceFileOptions, PRICE_FILE_KEYS, type PriceFileOptions } from "./prices/options.js";
import { type FileFormat, FORMAT_TITLES } from "./problems/format-names.js";
import { looksLikeBinaryDimacs, readBinaryDimacs } from "./problems/formats/dimacs-binary.js";
import { looksLikeDimacs } from "./problems/formats/dimacs.js";
import { interpret } from "./problems/interpret.js";
import type { Listing } from "./problems/listing.js";
import { checkProblemOptions, PROBLEM_KEYS, type ProblemOptions } from "./problems/options.js";
import { refuseBinaryFormats, refuseTextFormats, unknownFormat } from "./problems/other-formats.js";
import { type ConstantTerm, constantTermOf } from "./problems/text/constant-term.js";
import { TEXT_READERS, type TextFormat } from "./problems/text-readers.js";
import { fileBytes, inputName, isFolder, MAX_INPUT_BYTES, readBytes } from "./read-bytes.js";
import { textOrWorkbook } from "./text-or-workbook.js";

/** Of the options for prices, `checkSize`, `encoding` and `decimal` apply to other formats too. */
export type LoadOptions = ProblemOptions & MarketGraphOptions & PriceFileOptions;

const PRICE_ONLY_KEYS = [
  ...(["theta", "from", "to", "universe"] as const),
  ...PRICE_FILE_KEYS.filter((key) => key !== "encoding" && key !== "decimal"),
];
const LOAD_KEYS = [...PROBLEM_KEYS, ...PRICE_ONLY_KEYS, "checkSize", "encoding", "decimal"];

/** In these a heading is optional, and a line that starts with c is no comment. */
const TABLE_FORMATS: readonly FileFormat[] = ["edge-list", "matrix", "coo"];

/** Even compressed, a smaller file holds too few edges to be worth reading in pieces. */
const LEAST_LONG_LIST_BYTES = 16 * MIB;

/** Reads a problem from a file, a folder of prices or, for "-", standard input. The content tells the format. */
export async function loadProblem(path: string, options: LoadOptions = {}): Promise<LoadedProblem> {
  checkOptionKeys("loadProblem()", options, LOAD_KEYS);
  checkProblemOptions(options);
  checkMarketOptions(options);
  checkPriceFileOptions(options);
  return { ...(await fromPath(path, options)), input: inputOf([path], options) };
}

async function fromPath(path: string, options: LoadOptions): Promise<LoadedProblem> {
  const { format } = options;
  const allowsPrices = (format ?? "prices") === "prices";
  if (allowsPrices && (await isFolder(path))) return (await fromPrices({ folder: path }, options))!;

  const long = (await fileBytes(path)) > LEAST_LONG_LIST_BYTES && (await fromLongList(path, options));
  if (long) return long;

  const bytes = await readBytes(path);
  const file = inputName(path);
  if (format === undefined ? looksLikeBinaryDimacs(bytes) : format === "dimacs-binary") {
    checkHeaderFits("dimacs-binary", file, options);
    return fromListing(readBinaryDimacs(bytes, file, options), "dimacs-binary", file, options);
  }
  refuseBinaryFormats(bytes, file);
  const input = textOrWorkbook(bytes, file, options.encoding);
  if (!("text" in input)) {
    if (allowsPrices) return (await fromPrices(input, options))!;
    throw new InputError("a workbook is read only for prices; save the sheet as CSV", { file });
  }
  const loaded = await fromText(input, options);
  return { ...loaded, warnings: [...input.warnings, ...loaded.warnings] };
}

/** Undefined if the file is to be read whole. */
async function fromLongList(file: string, options: LoadOptions): Promise<LoadedProblem | undefined> {
  if (options.header === false || options.encoding !== undefined) return undefined;
  const { openLongList } = await import("./problems/long-list.js");
  try {
    const list = await openLongList(file, options.format);
    const loaded = list && (await read(list.source, list.format, options));
    return loaded && { ...loaded, warnings: [...list.source.warnings, ...loaded.warnings] };
  } catch (error) {
    if (!(error instanceof NotCodable)) throw error;
    if ((await fileBytes(file)) <= MAX_INPUT_BYTES) return undefined;
    const cause = `${error.message}, so the file must be read whole`;
    throw new InputError(`${cause}, but it is beyond the limit of ${MAX_INPUT_BYTES / MIB} MiB`, { file });
  }
}

async function fromText(source: TextFile, options: LoadOptions): Promise<LoadedProblem> {
  if (options.format === "prices") {
    const prices = await fromPrices(source, options);
    if (prices !== undefined) return prices;
    throw new InputError('no price table was found, such as one headed "Date,AAA,BBB"', { file: source.file });
  }
  if (options.format !== undefined) return read(source, options.format as TextFormat, options);
  if (looksLikeDimacs(source)) return read(source, "dimacs", options);
  // Telling the other formats apart takes most of their readers, which a cold start on a DIMACS graph is spared.
  const { countedFormat, declaredFormat } = await import("./problems/detect.js");
  const declared = declaredFormat(source);
  if (declared !== undefined) return read(source, declared, options);

  refuseTextFormats(source);
  const counted = options.header === false ? undefined : countedFormat(source);
  if (counted !== undefined) return readGuessed(source, counted, options);
  const { couldBePrices, sampleTable, tableFormat } = await import("./problems/detect-table.js");
  const rows = await sampleTable(source, options);
  const prices = couldBePrices(rows) ? await fromPrices(source, options) : undefined;
  if (prices !== undefined) return prices;
  const format = tableFormat(source, rows, options);
  if (format === undefined) throw unknownFormat(source);
  return readGuessed(source, format, options);
}

async function read(source: TextFile, format: TextFormat, options: LoadOptions): Promise<LoadedProblem> {
  const reader = await TEXT_READERS[format]();
  checkHeaderFits(format, source.file, options);
  const constantTerm =
    format === "dimod-json" ? undefined : () => constantTermOf(source, !TABLE_FORMATS.includes(format));
  return fromListing(await reader(source, options), format, source.file, options, constantTerm);
}

function checkHeaderFits(format: FileFormat, file: string, { header }: LoadOptions): void {
  if (header !== false || TABLE_FORMATS.includes(format)) return;
  throw new InputError(`--no-header applies to edge lists and matrices, not to a ${FORMAT_TITLES[format]}`, { file });
}

/** What looks like a fault in the file may be a wrong guess at its format. */
async function readGuessed(source: TextFile, format: TextFormat, options: LoadOptions): Promise<LoadedProblem> {
  try {
    return await read(source, format, options);
  } catch (error) {
    if (error instanceof InputError && error.line !== undefined) {
      const remedy = TABLE_FORMATS.includes(format) ? "" : "; if its first line holds no counts, give --no-header";
      error.message += ` (the file was taken for --format ${format === "biqmac" ? "gset or biqmac" : format}${remedy})`;
    }
    throw error;
  }
}

function fromListing(
  listing: Listing,
  read: FileFormat,
  file: string,
  options: LoadOptions,
  constantTerm?: () => ConstantTerm,
): LoadedProblem {
  const misplaced = PRICE_ONLY_KEYS.find((key) => options[key] !== undefined);
  if (misplaced !== undefined) {
    throw new InputError(`"${misplaced}" applies to price tables, and this is no price table`, { file });
  }
  const { problem, convention, warnings } = interpret(listing, file, options, constantTerm);
  // The two differ only in what they hold.
  const format = read === "biqmac" && problem.kind !== "qubo" ? (options.format ?? "gset") : read;
  const hint =
    (options.problem === undefined ? listing.hint : undefined) ??
    (options.maximize === undefined ? listing.goalHint : undefined);
  const description = `${FORMAT_TITLES[format]}, read as ${PROBLEM_NAMES[problem.kind]}, ${convention}`;
  return { problem, format, description, ...(hint && { hint }), warnings };
}

async function fromPrices(input: PriceInput, options: LoadOptions): Promise<LoadedProblem | undefined> {
  const { priceProblem } = await import("./markets/price-problem.js");
  const loaded = await priceProblem(input, options);
  if (loaded !== undefined) checkHeaderFits("prices", "folder" in input ? input.folder : input.file, options);
  return loaded && marketProblem(loaded, options);
}
