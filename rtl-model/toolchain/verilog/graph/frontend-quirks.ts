/** What must be read between the lines of one frontend's netlists. */
import { Cell, numbered } from "./cell.js";
import type { Surroundings } from "./checks.js";
import type { Bit } from "./graph.js";

/** `read_slang` gives an assignment no line, so it takes that of the value. */
export function placeBuffers(cells: readonly Cell[]): void {
  const sources = new Map<Bit, string>();
  const [placed, others] = [true, false].map((has) =>
    cells.filter(({ json }) => (json.attributes?.src !== undefined) === has),
  );
  if (others.length === 0) return;
  for (const { ports, source } of placed) {
    for (const port of ["Y", "Q", "DATA"]) if (ports[port]) sources.set(ports[port][0], source);
  }
  for (const cell of others) cell.source = sources.get((cell.ports.A ?? cell.ports.EN)?.[0]) ?? cell.source;
}

/**
 * The user's own x has become 0 in the text, so an x that `proc` chooses stands for a branch that is not taken. The
 * exception is a read beyond the end of an array that Yosys keeps in registers.
 */
export function cellsThatKeepUnknown({ module, drivers }: Surroundings): Set<unknown> {
  const reads = Object.entries(module.netnames).filter(([name]) => /^\$\d+\$mem2reg_rd\$.*_DATA/.test(name));
  const cells = reads.map(([, { bits }]) => drivers.get(numbered(bits)[0]));
  const strict = new Set<unknown>(cells);
  for (const cell of strict) {
    if (!(cell instanceof Cell) || cell.type !== "$mux") continue;
    for (const arm of [cell.ports.A, cell.ports.B]) {
      const inner = drivers.get(arm[0]);
      if (inner instanceof Cell && inner.name.startsWith("$procmux")) strict.add(inner);
    }
  }
  return strict;
}
