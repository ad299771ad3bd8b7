/** Which of a module's names goes to which operation. */
import { append } from "../../netlist/graph.js";
import { type Bit, type Graph, type Net, type Op, sameBits } from "../graph/graph.js";

export class Names {
  private readonly taken: Set<string>;
  private readonly netsAt = new Map<Bit, Net[]>();
  private readonly ports: ReadonlySet<Net>;
  /** The nets that have become an operation's name. */
  readonly used = new Set<Net>();

  constructor({ inputs, outputs, nets }: Graph) {
    this.taken = new Set([...inputs, ...outputs, ...nets].map(({ name }) => name));
    this.ports = new Set(outputs);
    const rank = (net: Net): number =>
      4 * Number(!net.isVariable) + 2 * Number(!net.isCrossing) + Number(this.ports.has(net));
    for (const net of [...nets, ...outputs].sort((a, b) => rank(a) - rank(b))) {
      for (const bit of net.bits) append(this.netsAt, bit, net);
    }
  }

  /** A name that no net has. */
  unique(wanted: string): string {
    let name = wanted;
    for (let suffix = 2; this.taken.has(name); suffix++) name = `${wanted}_${suffix}`;
    this.taken.add(name);
    return name;
  }

  /** The inner net that is exactly the operation's output. */
  wireFor({ out }: Op): Net | undefined {
    const nets = this.netsAt.get(out[0])?.filter((net) => !this.ports.has(net) && sameBits(net.bits, out));
    const net = nets?.find(({ isCrossing }) => isCrossing) ?? nets?.[0];
    if (net) this.used.add(net);
    return net;
  }

  /** A register that is a port needs a second name, and one that is a part of its variable has the part's range. */
  registerFor({ out, lanes }: Op): { readonly name: string; readonly net?: Net } {
    const nets = this.netsAt.get(out[0]) ?? [];
    const net = nets[0]?.isVariable ? nets[0] : (nets.find(({ bits }) => sameBits(bits, out)) ?? nets[0]);
    if (!net) return { name: this.unique("register") };
    const isScalar = lanes > 1 && !net.type && !net.lanes;
    if (isScalar || !net.bits.includes(out.at(-1)!)) return { name: this.unique(`${net.name}_lanes`), net };
    if (!sameBits(net.bits, out)) {
      const low = net.bits.indexOf(out[0]) + net.offset;
      return { name: this.unique(`${net.name}[${out.length > 1 ? `${low + out.length - 1}:` : ""}${low}]`), net };
    }
    if (this.ports.has(net)) return { name: this.unique(`${net.name}_reg`), net };
    this.used.add(net);
    return { name: net.name, net };
  }

  /** Whether a wire that shares the operation's first bit is marked as a crossing. */
  feedsCrossing({ out }: Op): boolean {
    return this.netsAt.get(out[0])?.some((net) => net.isCrossing && !net.isVariable) ?? false;
  }
}
