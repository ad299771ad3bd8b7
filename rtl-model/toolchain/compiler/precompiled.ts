/**
 * Circuits compiled ahead of time, by `npm run build`. One is used only for a netlist and probes with exactly the
 * fingerprint it was compiled from, so an edited module is never simulated by old code.
 */
import { existsSync, mkdirSync, readFileSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { writeFileAtomically } from "../../support/files/atomic-file.js";
import { fingerprintOf } from "../netlist/fingerprint.js";
import type { Netlist, Node } from "../netlist/netlist.js";
import type { CircuitImage } from "./image.js";

const FOLDER = new URL("./precompiled/", import.meta.url);

/** Changes with the layout of `CircuitImage`. */
const FORMAT_VERSION = 4;

interface Saved extends Omit<CircuitImage, "binary"> {
  readonly fingerprint: string;
  readonly base64: string;
}

/** Of what a circuit does, and where the compiler puts it. */
export function fingerprint(netlist: Netlist, observed: readonly Node[]): string {
  return fingerprintOf(netlist, `${FORMAT_VERSION} ${observed.map((node) => node.id).join()}`);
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
