/** The clocks between each input and output of a module, read off its netlist. */
import { append, dependencyOrder, itemsOnLoops } from "../netlist/graph.js";
import { type Memory, type Node, pinsOf, stagesIn } from "../netlist/netlist.js";
import { oncePerOutline, type Outline } from "../netlist/outline.js";

export interface Span {
  /** The shortest and the longest path. */
  readonly least: number;
  readonly most: number;
  /**
   * Whether these are paths through a pipeline. Only where there is none do those through feedback or a memory count,
   * and they give no more than the earliest effect.
   */
  readonly direct: boolean;
  /** Where paths of different lengths first meet. */
  readonly meeting?: Vertex;
}

type Vertex = Node | Memory;

interface Edge extends Span {
  readonly to: Vertex;
}

type Lengths = Map<Vertex, Span>;

const graphOf = oncePerOutline((outline) => new PathGraph(outline));

/** By the name of each output that the input reaches. */
export function spansFrom(outline: Outline, input: string): ReadonlyMap<string, Span> {
  const { external } = outline.netlist.top;
  if (!external?.isBlackBox) return graphOf(outline).from(input);
  return external.spans?.get(input) ?? declaredSpans(outline, input);
}

/** Any output of a black box may follow any input. One with a declared latency follows the steady ones as slowly. */
function declaredSpans({ netlist, declarations, inputTypes }: Outline, input: string): Map<string, Span> {
  const spans = new Map<string, Span>();
  for (const { name } of inputTypes.has(input) ? netlist.top.outputs : []) {
    const declared = declarations.filter(({ to }) => to === name);
    const own = declared.filter(({ from }) => from === input);
    const paths = own.length === 0 && inputTypes.get(input)!.steady ? declared : own;
    const cycles = Math.max(0, ...paths.map((path) => path.cycles));
    if (paths.length > 0 || declared.length === 0) {
      spans.set(name, { least: cycles, most: cycles, direct: paths.length > 0 });
    }
  }
  return spans;
}

class PathGraph {
  private readonly edges = new Map<Vertex, Edge[]>();
  /** The edges through an instance are found only if a path leads into it. */
  private readonly unexplored = new Map<Vertex, () => void>();
  private readonly found = new Map<string, Map<string, Span>>();

  constructor(private readonly outline: Outline) {
    const join = (from: Vertex, to: Vertex, clocks: number, direct: boolean): void =>
      append(this.edges, from, { to, least: clocks, most: clocks, direct });
    for (const node of outline.netlist.nodes) {
      for (const operand of node.operands) join(operand, node, stagesIn(node), true);
      if (node.kind === "read") join(node.memory, node, 0, false);
    }
    for (const memory of outline.netlist.memories) {
      for (const pin of pinsOf(memory)) join(pin, memory, 1, false);
    }
    for (const { outline: child, inputs, outputs } of outline.sockets) {
      const ports = child.netlist.top;
      inputs.forEach((pin, port) =>
        this.unexplored.set(pin, () => {
          const spans = spansFrom(child, ports.inputs[port].name);
          ports.outputs.forEach(({ name }, k) => {
            if (spans.has(name)) append(this.edges, pin, { to: outputs[k], ...spans.get(name)! });
          });
        }),
      );
    }
  }

  from(input: string): Map<string, Span> {
    if (this.found.has(input)) return this.found.get(input)!;
    const { netlist, declarations } = this.outline;
    const spans = new Map<string, Span>();
    this.found.set(input, spans);
    const start = netlist.top.inputs.find(({ name }) => name === input);
    if (!start) return spans;

    const { lengths, isPipeline } = this.directLengths(start);
    let earliest = isPipeline ? lengths : undefined;
    for (const output of netlist.top.outputs) {
      const span = lengths.get(output) ?? (earliest ??= this.earliestEffects(start)).get(output);
      if (!span) continue;
      const declared = declarations.find(({ from, to }) => from === input && to === output.name);
      spans.set(output.name, declared ? { least: declared.cycles, most: declared.cycles, direct: true } : span);
    }
    return spans;
  }

  private edgesOf(vertex: Vertex): readonly Edge[] {
    const explore = this.unexplored.get(vertex);
    if (explore && this.unexplored.delete(vertex)) explore();
    return this.edges.get(vertex) ?? [];
  }

  private next(vertex: Vertex): Vertex[] {
    return this.edgesOf(vertex).map(({ to }) => to);
  }

  /** In a pipeline there are no other paths. */
  private directLengths(start: Vertex): { lengths: Lengths; isPipeline: boolean } {
    let [hasLoops, hasDetours] = [false, false];
    const next = (vertex: Vertex): Vertex[] => {
      const following = [];
      for (const { to, direct } of this.edgesOf(vertex)) {
        if (direct) following.push(to);
        else hasDetours = true;
      }
      return following;
    };
    const order = dependencyOrder([start], next, () => (hasLoops = true));
    const onLoops = hasLoops ? itemsOnLoops(order, next) : undefined;
    const lengths: Lengths = new Map([[start, { least: 0, most: 0, direct: true }]]);
    for (const vertex of order.reverse()) {
      const before = lengths.get(vertex);
      if (!before) continue;
      for (const edge of this.edgesOf(vertex)) {
        if (!edge.direct || onLoops?.has(edge.to)) continue;
        const other = lengths.get(edge.to);
        const least = Math.min(before.least + edge.least, other?.least ?? Infinity);
        const most = Math.max(before.most + edge.most, other?.most ?? 0);
        const meeting = other?.meeting ?? before.meeting ?? edge.meeting ?? (least < most ? edge.to : undefined);
        lengths.set(edge.to, { least, most, direct: true, meeting });
      }
    }
    return { lengths, isPipeline: !hasLoops && !hasDetours };
  }

  /** The shortest paths. `most` is longer where a path joins one of them late, other than by going round a loop. */
  private earliestEffects(start: Vertex): Lengths {
    const shortest = new Map([[start, 0]]);
    const waiting = new Set([start]);
    for (const vertex of waiting) {
      waiting.delete(vertex);
      for (const { to, least } of this.edgesOf(vertex)) {
        if (shortest.get(vertex)! + least >= (shortest.get(to) ?? Infinity)) continue;
        shortest.set(to, shortest.get(vertex)! + least);
        waiting.add(to);
      }
    }
    const lengths: Lengths = new Map([...shortest].map(([to, least]) => [to, { least, most: least, direct: false }]));
    const onLoops = itemsOnLoops([...shortest.keys()], (vertex) => this.next(vertex));
    const settled = new Set<Vertex>();
    for (const [vertex, before] of shortest) {
      for (const edge of this.edgesOf(vertex)) {
        const lateBy = before + edge.most - shortest.get(edge.to)!;
        if (lateBy === 0 || (onLoops.has(vertex) && onLoops.has(edge.to))) continue;
        for (const later of dependencyOrder([edge.to], (from) => (settled.has(from) ? [] : this.next(from)))) {
          if (settled.has(later)) continue;
          settled.add(later);
          const least = shortest.get(later)!;
          lengths.set(later, { least, most: least + lateBy, direct: false, meeting: edge.meeting ?? edge.to });
        }
      }
    }
    return lengths;
  }
}
