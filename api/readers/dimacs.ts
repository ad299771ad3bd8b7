import { InputError, locate, type InputLocation } from "../errors.js";
import { Graph } from "../problems/graph.js";
import { checkVariableCount } from "../problems/validate.js";
import { count, firstFew, show } from "../problems/wording.js";
import type { TextFile } from "./decode-text.js";
import { forEachLine } from "./lines.js";

const COMMENT = /^[c#%]/i;
const PROBLEM_LINE = /^p\s+(?:edges?|col)\s+(\d+)\s+(\d+)(?:\s+(?:[#%]|c\b).*)?$/i;
const EDGE_LINE = /^e\s+(-?\d+)\s+(-?\d+)(?:\s+(?:[#%]|c\b).*)?$/i;

export interface GraphFile {
  readonly graph: Graph;
  readonly warnings: string[];
}

/** An edge line alone is enough, so that a graph without its problem line is told what it lacks. */
export function looksLikeDimacs(text: string): boolean {
  return /^[ \t]*(?:p[ \t]+(?:edges?|col)\b|e[ \t]+\d+[ \t]+\d+[ \t]*$)/im.test(text);
}

/** Reads the DIMACS text format: `p edge NODES EDGES`, then `e U V` for each edge, with nodes counted from 1. */
export function parseDimacs({ file, text }: TextFile, checkSize?: (size: number) => void): GraphFile {
  let edges: EdgeCollector | undefined;
  let lastLine = 1;
  forEachLine(text, (untrimmed, line) => {
    const content = untrimmed.trim();
    if (content === "") return;
    lastLine = line;
    const edge = EDGE_LINE.exec(content);
    if (edge !== null && edges !== undefined) return edges.add(edge[1], edge[2], line);
    if (COMMENT.test(content)) return;

    const header = PROBLEM_LINE.exec(content);
    if (header === null || edges !== undefined) {
      throw new InputError(explainStrayLine(content, edges !== undefined), { file, line });
    }
    const size = Number(header[1]);
    if (size > 0 && Number.isSafeInteger(size)) checkSize?.(size);
    checkVariableCount(size, "node", { file, line });
    edges = new EdgeCollector(size, Number(header[2]), { file, line });
  });
  if (edges === undefined) throw new InputError('the problem line "p edge NODES EDGES" is missing', { file });
  return edges.finish(lastLine);
}

function explainStrayLine(content: string, afterHeader: boolean): string {
  if (!afterHeader) return `expected the problem line "p edge NODES EDGES", found ${show(content)}`;
  if (/^p\s/i.test(content)) return "a second problem line: a file holds one graph";
  if (/^n\s/i.test(content)) return `${show(content)} gives a node a weight, and weighted graphs are not supported`;
  return `expected an edge "e U V" between two node numbers, found ${show(content)}`;
}

class EdgeCollector {
  private readonly graph: Graph;
  private readonly spellings: (string | undefined)[];
  private readonly selfLoopLines: number[] = [];
  private edgeLines = 0;

  constructor(
    size: number,
    private readonly declaredEdges: number,
    private readonly header: InputLocation,
  ) {
    this.graph = new Graph(Array.from({ length: size }, (_, node) => String(node + 1)));
    this.spellings = new Array<undefined>(size).fill(undefined);
  }

  add(first: string, second: string, line: number): void {
    const u = this.nodeNamed(first, line);
    const v = this.nodeNamed(second, line);
    this.edgeLines++;
    if (u === v) this.selfLoopLines.push(line);
    else this.graph.addEdge(u, v);
  }

  finish(lastLine: number): GraphFile {
    this.checkEdgeCount(lastLine);
    const graph = this.graph.copy(this.graph.labels.map((plain, node) => this.spellings[node] ?? plain));
    const loops = this.selfLoopLines;
    if (loops.length === 0) return { graph, warnings: [] };
    const warning = `ignored ${count(loops.length, "self-loop")} (line ${firstFew(loops)}); such a node can still be chosen`;
    return { graph, warnings: [locate(warning, { file: this.header.file })] };
  }

  private nodeNamed(spelling: string, line: number): number {
    const node = Number(spelling) - 1;
    if (node < 0 || node >= this.graph.size) {
      const cause = `node ${show(spelling)} is out of range: nodes are numbered from 1 to ${this.graph.size}`;
      throw new InputError(cause, { file: this.header.file, line });
    }
    this.spellings[node] ??= spelling;
    return node;
  }

  /** Writers count either lines or distinct edges, with or without self-loops. Any other total means lost or stray lines. */
  private checkEdgeCount(lastLine: number): void {
    const { declaredEdges, edgeLines, header } = this;
    const distinct = this.graph.edges;
    const loops = this.selfLoopLines.length;
    if ([edgeLines, edgeLines - loops, distinct, distinct + loops].includes(declaredEdges)) return;
    const declared = count(declaredEdges, "edge");
    if (distinct > declaredEdges) {
      throw new InputError(`the problem line declares ${declared}, but the file has ${distinct}`, header);
    }
    const found = edgeLines < declaredEdges ? edgeLines : distinct;
    const cause = `the file is cut short: it ends after ${found} of the ${declared} that line ${header.line} declares`;
    throw new InputError(cause, { file: header.file, line: lastLine });
  }
}
