import { readFileSync } from "node:fs";

export interface Trace {
  readonly kind: string;
  readonly width: number;
  /** Reals as numbers, vectors as their bits, strings as text. */
  readonly changes: [time: number, value: number | bigint | string][];
}

function parseReal(text: string) {
  return /^-?inf$/.test(text) ? Number(text.replace("inf", "Infinity")) : Number(text);
}

/** A reader written from IEEE 1364's grammar. Paths leave out the top scope. */
export function parseVcd(text: string) {
  const tokens = text.trim().split(/\s+/).reverse();
  const untilEnd = () => tokens.splice(tokens.lastIndexOf("$end")).reverse().slice(0, -1);
  const traces = new Map<string, Trace>();
  const byCode = new Map<string, Trace["changes"]>();
  const sections = new Map<string, string>();
  const scopes: string[] = [];
  let time = -1;
  const change = (code: string, value: Trace["changes"][0][1]) => byCode.get(code)!.push([time, value]);

  for (let token; (token = tokens.pop()) !== undefined;) {
    const rest = token.slice(1);
    if (token === "$scope") scopes.push(untilEnd()[1]);
    else if (token === "$upscope") scopes.pop();
    else if (token === "$var") {
      const [kind, width, code, name] = untilEnd();
      const path = [...scopes.slice(1), name].join(".");
      if (traces.has(path)) throw new Error(`${path} is declared twice`);
      byCode.set(code, byCode.get(code) ?? []);
      traces.set(path, { kind, width: Number(width), changes: byCode.get(code)! });
    } else if (token === "$dumpvars" || token === "$end") continue;
    else if (token[0] === "$") sections.set(rest, untilEnd().join(" "));
    else if (token[0] === "#") {
      if (!(Number(rest) > time)) throw new Error(`time goes from ${time} to ${rest}`);
      time = Number(rest);
    } else if (token[0] === "b") change(tokens.pop()!, BigInt(`0b${rest}`));
    else if (token[0] === "r") change(tokens.pop()!, parseReal(rest));
    else if (token[0] === "s") change(tokens.pop()!, rest);
    else change(rest, BigInt(token[0]));
  }
  if (!sections.has("enddefinitions") || scopes.length > 0) throw new Error("the header is incomplete");

  const clock = traces.get("clk:implicit") ?? traces.get("clk")!;
  const edges = clock.changes.flatMap(([at, level]) => (level ? [at] : []));
  /** A signal's value in each recorded cycle, or at other times. */
  function column(path: string, times = edges) {
    const { changes } = traces.get(path)!;
    let next = 0;
    return times.map((edge) => {
      while (changes[next]?.[0] <= edge) next++;
      return changes[next - 1][1];
    });
  }
  return { traces, sections, edges, endTime: time, column };
}

export const readVcd = (file: string) => parseVcd(readFileSync(file, "utf8"));
