/** A module being written: its ports, nets and statements, and which bits nothing reads. */
import { NameSpace } from "./names.js";
import type { ClockPorts } from "./clock-ports.js";
import { Net } from "./net.js";
import { commaSeparated, GENERATED_NOTE, indent, logic, wrap } from "./syntax.js";

interface Declaration {
  readonly note?: string;
  /** The value at power-up. */
  readonly init?: string;
  readonly attributes?: string;
}

function noted(line: string, note: string | undefined): string {
  return note ? `${line}  // ${note}` : line;
}

export class ModuleText {
  readonly names = new NameSpace([]);
  private readonly definitions = new Map<string, string>();
  private readonly ports: string[] = [];
  private readonly declarations: string[] = [];
  private readonly statements: string[][] = [];
  private readonly meantToBeRead: Net[] = [];

  /** A top module has every clock and reset, even those it does not need; others have what they need. */
  constructor(
    private readonly summary: string,
    readonly clocks: ClockPorts,
    private readonly isTop = false,
  ) {
    this.names.reserve(...clocks.all.map(({ net }) => net.name));
  }

  get clockPorts(): ClockPorts["all"] {
    return this.clocks.all.filter(({ net }) => this.isTop || net.isRead);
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

  declare(name: string, width: number, { note, init, attributes }: Declaration = {}): Net {
    if (attributes) this.declarations.push(attributes);
    this.declarations.push(noted(`${logic(width)} ${name}${init ? ` = ${init}` : ""};`, note));
    return this.track(name, width);
  }

  assigned(name: string, width: number, value: string): Net {
    this.add([`assign ${name} = ${value};`]);
    return this.declare(name, width);
  }

  /** Adds a function the first time that it is wanted, and returns its name. */
  defineOnce(wanted: string, write: (name: string) => string[]): string {
    if (!this.definitions.has(wanted)) {
      this.definitions.set(wanted, this.names.claim(wanted));
      this.add(write(this.definitions.get(wanted)!));
    }
    return this.definitions.get(wanted)!;
  }

  add(statement: string[]): void {
    this.statements.push(statement);
  }

  /** The whole file, given the module's name. Until then two modules can be compared by their text. */
  finish(): (moduleName: string) => string {
    const clocks = this.clockPorts.map(({ net }) => net);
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
