/**
 * Circuits compiled ahead of time, by `npm run build`. One is used only for a netlist and probes with exactly the
 * fingerprint it was compiled from, so an edited module is never simulated by old code.
 */
import { createHash } from "node:crypto";
import { existsSync, mkdirSync, readFileSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { writeFileAtomically } from "../../support/files/atomic-file.js";
import type { Netlist, Node } from "../netlist/netlist.js";
import { describeType } from "../../support/numbers/types.js";
import type { CircuitImage } from "./image.js";

const FOLDER = new URL("./precompiled/", import.meta.url);

/** Changes with the layout of `CircuitImage`. */
const FORMAT_VERSION = 1;

interface Saved extends Omit<CircuitImage, "binary"> {
  readonly fingerprint: string;
  readonly base64: string;
}

function detailOf(node: Node, netlist: Netlist): unknown {
  switch (node.kind) {
    case "wire":
      return "";
    case "constant":
      return node.value;
    case "operation":
      return [node.operator, node.low];
    case "gather":
      return node.picks.map(({ operand, lane }) => lane * node.operands.length + operand);
    case "read":
      return netlist.memories.indexOf(node.memory);
    case "register":
      return [node.reset, node.init];
    case "delay":
      return [node.cycles, node.reset, node.init];
  }
}

/** Of everything that decides what a circuit does, and where the compiler puts it. */
export function fingerprint(netlist: Netlist, observed: readonly Node[]): string {
  const ids = (nodes: readonly Node[]): string => nodes.map((node) => node.id).join();
  const lines = [
    `${FORMAT_VERSION} ${ids(observed)}`,
    ...netlist.nodes.map((n) => `${n.kind} ${describeType(n.type)} ${ids(n.operands)} ${String(detailOf(n, netlist))}`),
    ...netlist.checks.map(({ kind, condition, when }) => `${kind} ${ids([condition, when])}`),
    ...netlist.memories.map(({ element, size, init, writes }) => {
      const ports = ids(writes.flatMap(({ address, data, enable }) => [address, data, enable]));
      return `memory ${describeType(element)} ${size} ${ports} ${init.join()}`;
    }),
  ];
  return createHash("sha256").update(lines.join("\n")).digest("hex");
}

function fileFor({ top }: Netlist): string {
  return fileURLToPath(new URL(`top-${Buffer.from(top.name).toString("hex").slice(0, 64)}.json`, FOLDER));
}

export function savePrecompiled(netlist: Netlist, observed: readonly Node[], { binary, ...rest }: CircuitImage): void {
  const saved: Saved = {
    ...rest,
    fingerprint: fingerprint(netlist, observed),
    base64: Buffer.from(binary).toString("base64"),
  };
  mkdirSync(FOLDER, { recursive: true });
  writeFileAtomically(fileFor(netlist), JSON.stringify(saved));
}

export function findPrecompiled(netlist: Netlist, observed: readonly Node[]): CircuitImage | undefined {
  if (!existsSync(fileFor(netlist))) return undefined;
  const saved = JSON.parse(readFileSync(fileFor(netlist), "utf8")) as Saved;
  if (saved.fingerprint !== fingerprint(netlist, observed)) return undefined;
  return { ...saved, binary: Buffer.from(saved.base64, "base64") };
}
