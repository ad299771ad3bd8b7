import { pairsAmong } from "../../../../../rtl-model/support/basics/numbers.js";
import { InputError, locate, type InputLocation } from "../../../../../rtl-model/support/errors.js";
import { CodedEdges } from "../../../problems/input/coded-edges.js";
import { Entries } from "../../../problems/input/entries.js";
import { LINKS } from "../../../problems/input/merge-rules.js";
import { pairCount } from "../../../problems/pairs.js";
import { checkVariableCount } from "../../../problems/validate.js";
import { count, show } from "../../../../../rtl-model/support/basics/wording.js";
import type { Listing, ReadOptions } from "../listing.js";
import type { LineScanner } from "./line-scanner.js";

/** The caller's limit comes first, since it can name a remedy. */
export function checkDeclaredSize(size: number, location: InputLocation, { checkSize }: ReadOptions): void {
  if (size > 0 && Number.isSafeInteger(size)) checkSize?.(size);
  checkVariableCount(size, "node", location);
}

/** The nodes and entries of a file whose header, the scanner's current line, says how many nodes there are. */
export class NumberedNodes {
  readonly labels: string[];
  readonly entries: Entries = new Entries();
  /** If there is one, it takes the entries in their place. */
  private coded: CodedEdges | undefined;
  private readonly header: InputLocation;

  private readonly places?: Map<number, number>;

  /** With `used`, only those of the numbers are nodes. */
  constructor(
    private readonly scanner: LineScanner,
    private readonly size: number,
    options: ReadOptions,
    private readonly firstNumber = 1,
    used?: readonly number[],
  ) {
    this.header = scanner.location;
    checkDeclaredSize(used?.length ?? size, this.header, options);
    this.labels = used?.map(String) ?? Array.from({ length: size }, (_, node) => String(node + firstNumber));
    this.places = used && new Map(used.map((number, place) => [number, place]));
    if (scanner.isLong) this.expectMany();
  }

  /** Of a graph, however many they are. */
  get edges(): Listing["entries"] {
    return this.coded ?? this.entries;
  }

  /** Call before the first edge. */
  expectMany(): void {
    this.coded = new CodedEdges(this.labels.length);
  }

  /** The index of the node that this field names. A node written with leading zeros keeps them in its label. */
  node(field: number): number {
    const { scanner, labels, size, firstNumber, places } = this;
    const number = scanner.number(field);
    if (!(Number.isInteger(number) && number >= firstNumber && number < firstNumber + size)) {
      const fault = Number.isInteger(number) ? "is out of range" : "is not a whole number";
      const range = `nodes are numbered from ${firstNumber} to ${firstNumber + size - 1}`;
      throw scanner.error(`node ${show(scanner.field(field))} ${fault}: ${range}`);
    }
    const node = places?.get(number) ?? number - firstNumber;
    if (scanner.hasLeadingZero(field)) labels[node] = scanner.field(field);
    return node;
  }

  /** Adds the entry whose nodes are in this field and the next, with a weight if one follows. */
  addLine(field: number): void {
    const { scanner } = this;
    const weight = scanner.width > field + 2 ? scanner.weight(field + 2) : 1;
    this.edges.add(this.node(field), this.node(field + 1), weight, scanner.line);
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

  /**
   * Writers count lines or distinct edges, with or without self-loops, or each edge from both ends, which gives a
   * warning. Any other total means lost or stray lines.
   */
  checkEdgeCount(declared: number): string[] {
    const lines = this.edges.length;
    if (lines === declared) return [];
    const loops = this.edges.diagonalOrigins().length;
    const distinct = pairCount(this.edges.merge(this.labels.length, LINKS));
    if ([lines - loops, distinct, distinct + loops].includes(declared)) return [];
    if (declared !== 2 * lines || lines !== distinct || this.stopsEarly(declared)) {
      this.checkLineCount(declared, "edge", lines < declared ? lines : distinct);
    }
    const found = `the header declares ${count(declared, "edge")} and the file has ${lines}`;
    return [
      locate(`${found}: took it to count each edge twice, unless the file is cut short at exactly half`, this.header),
    ];
  }

  /** The first half of a sorted list never reaches the last nodes, or never gets to the edges among them. */
  private stopsEarly(declared: number): boolean {
    const { size } = this;
    const { rows, columns, length } = this.entries;
    if (this.coded || declared > pairsAmong(size)) return false;
    let [highest, isSorted] = [0, true];
    for (let at = 0; at < length; at++) {
      highest = Math.max(highest, rows[at] + 1, columns[at] + 1);
      isSorted &&= at === 0 || rows[at - 1] <= rows[at];
    }
    return highest < 0.8 * size || (isSorted && length >= 20 && rows[length - 1] + 1 < 0.6 * size);
  }
}
