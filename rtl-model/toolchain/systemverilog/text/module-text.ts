/** A module being written: its ports, nets and statements, and which bits nothing reads. */
import { NameSpace } from "./names.js";
import { commaSeparated, concatenate, GENERATED_NOTE, indent, logic, sized, wrap } from "./syntax.js";

/** A declared signal. Its methods give the text that reads it, and remember what was read. */
export class Net {
  private readonly reads: [low: number, end: number][] = [];

  constructor(
    readonly name: string,
    readonly width: number,
  ) {}

  get isRead(): boolean {
    return this.reads.length > 0;
  }

  all(): string {
    return this.bits(0, this.width);
  }

  /** `low` may be an expression, which lint takes to reach every bit. */
  bits(low: number | string, width: number): string {
    if (typeof low === "string") return `${this.all()}[${low}${width === 1 ? "" : ` +: ${width}`}]`;
    this.reads.push([low, low + width]);
    return this.range(low, low + width);
  }

  /** As `bits`, with zeros for the bits that the net lacks. */
  padded(low: number, width: number): string {
    const present = Math.min(width, this.width - low);
    if (present <= 0) return sized(width, 0);
    return concatenate([...(present < width ? [sized(width - present, 0)] : []), this.bits(low, present)]);
  }

  unreadParts(): string[] {
    const parts: string[] = [];
    let covered = 0;
    for (const [low, end] of [...this.reads.toSorted(([a], [b]) => a - b), [this.width, this.width]]) {
      if (low > covered) parts.push(this.range(covered, low));
      covered = Math.max(covered, end);
    }
    return parts;
  }

  private range(low: number, end: number): string {
    if (end - low === this.width) return this.name;
    return end - low === 1 ? `${this.name}[${low}]` : `${this.name}[${end - 1}:${low}]`;
  }
}

interface Declaration {
  readonly note?: string;
  /** The value at power-up. */
  readonly init?: string;
}

function noted(line: string, note: string | undefined): string {
  return note ? `${line}  // ${note}` : line;
}

export class ModuleText {
  readonly names = new NameSpace(["clk", "rst"]);
  readonly clk = new Net("clk", 1);
  readonly rst = new Net("rst", 1);
  private readonly ports: string[] = [];
  private readonly declarations: string[] = [];
  private readonly statements: string[][] = [];
  private readonly meantToBeRead: Net[] = [];

  /** A top module has `clk` and `rst` even if it needs neither; others have what they need. */
  constructor(
    private readonly summary: string,
    private readonly isTop = false,
  ) {}

  get clockPorts(): Net[] {
    return [this.clk, this.rst].filter((net) => this.isTop || net.isRead);
  }

  input(name: string, width: number, note?: string): Net {
    this.ports.push(noted(`input  ${logic(width)} ${name}`, note));
    return this.track(name, width);
  }

  output(name: string, width: number, note?: string): Net {
    this.ports.push(noted(`output ${logic(width)} ${name}`, note));
    this.names.reserve(name);
    return new Net(name, width);
  }

  declare(name: string, width: number, { note, init }: Declaration = {}): Net {
    this.declarations.push(noted(`${logic(width)} ${name}${init ? ` = ${init}` : ""};`, note));
    return this.track(name, width);
  }

  assigned(name: string, width: number, value: string): Net {
    this.add([`assign ${name} = ${value};`]);
    return this.declare(name, width);
  }

  add(statement: string[]): void {
    this.statements.push(statement);
  }

  /** The whole file, given the module's name. Until then two modules can be compared by their text. */
  finish(): (moduleName: string) => string {
    const clocks = this.clockPorts;
    const unread = [...clocks, ...this.meantToBeRead].flatMap((net) => net.unreadParts());
    if (unread.length > 0) {
      const name = this.names.claim("unused_bits");
      this.add([`logic ${name};`, `assign ${name} = &{1'b0, ${unread.join(", ")}};`]);
    }
    const ports = commaSeparated([...clocks.map(({ name }) => `input  logic ${name}`), ...this.ports]);
    const spaced = this.statements.flatMap((statement, k, all) =>
      k === 0 || statement.length > 1 || all[k - 1].length > 1 ? ["", ...statement] : statement,
    );
    const body = [...indent(ports), ");", ...indent([...this.declarations, ...spaced]).flatMap(wrap)].join("\n");
    return (moduleName) => `// ${this.summary}\n// ${GENERATED_NOTE}\nmodule ${moduleName} (\n${body}\nendmodule\n`;
  }

  private track(name: string, width: number): Net {
    const net = new Net(name, width);
    this.names.reserve(name);
    this.meantToBeRead.push(net);
    return net;
  }
}
