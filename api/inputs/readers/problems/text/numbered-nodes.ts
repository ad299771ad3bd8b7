import { InputError, type InputLocation } from "../../../../../rtl-model/support/errors.js";
import { Entries } from "../../../problems/input/entries.js";
import { LINKS } from "../../../problems/input/merge-rules.js";
import { checkVariableCount } from "../../../problems/validate.js";
import { count, show } from "../../../../../rtl-model/support/basics/wording.js";
import type { ReadOptions } from "../listing.js";
import type { LineScanner } from "./line-scanner.js";

/** The caller's limit comes first, since it can name a remedy. */
export function checkDeclaredSize(size: number, location: InputLocation, { checkSize }: ReadOptions): void {
  if (size > 0 && Number.isSafeInteger(size)) checkSize?.(size);
  checkVariableCount(size, "node", location);
}

/** The nodes and entries of a file whose header, the scanner's current line, says how many nodes there are. */
export class NumberedNodes {
  readonly labels: string[];
  readonly entries = new Entries();
  private readonly header: InputLocation;

  constructor(
    private readonly scanner: LineScanner,
    size: number,
    options: ReadOptions,
    private readonly firstNumber = 1,
  ) {
    this.header = scanner.location;
    checkDeclaredSize(size, this.header, options);
    this.labels = Array.from({ length: size }, (_, node) => String(node + firstNumber));
  }

  /** The index of the node that this field names. A node written with leading zeros keeps them in its label. */
  node(field: number): number {
    const { scanner, labels, firstNumber } = this;
    const node = scanner.number(field) - firstNumber;
    if (!(Number.isInteger(node) && node >= 0 && node < labels.length)) {
      const fault = Number.isInteger(node) ? "is out of range" : "is not a whole number";
      const range = `nodes are numbered from ${firstNumber} to ${firstNumber + labels.length - 1}`;
      throw scanner.error(`node ${show(scanner.field(field))} ${fault}: ${range}`);
    }
    if (scanner.hasLeadingZero(field)) labels[node] = scanner.field(field);
    return node;
  }

  /** Adds the entry whose nodes are in this field and the next, with a weight if one follows. */
  addLine(field: number): void {
    const { scanner } = this;
    const weight = scanner.width > field + 2 ? scanner.weight(field + 2) : 1;
    this.entries.add(this.node(field), this.node(field + 1), weight, scanner.line);
  }

  /** For formats that count lines. */
  checkLineCount(declared: number, noun: string, found = this.entries.length): void {
    if (found === declared) return;
    const { header, scanner } = this;
    const expected = count(declared, noun);
    if (found > declared) throw new InputError(`the header declares ${expected}, but the file has ${found}`, header);
    throw scanner.error(
      `the file is cut short: it ends after ${found} of the ${expected} that line ${header.line} declares`,
    );
  }

  /** Writers count either lines or distinct edges, with or without self-loops. Any other total means lost or stray lines. */
  checkEdgeCount(declared: number): void {
    const lines = this.entries.length;
    if (lines === declared) return;
    const loops = this.entries.diagonalOrigins().length;
    const distinct = this.entries.merge(this.labels.length, LINKS).weights.length;
    if ([lines - loops, distinct, distinct + loops].includes(declared)) return;
    this.checkLineCount(declared, "edge", lines < declared ? lines : distinct);
  }
}
