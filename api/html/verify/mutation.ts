/** The planted faults, and those that no bench caught. */
import {
  type Content,
  markup,
  note,
  paragraph,
  type Section,
  section,
  table,
} from "../../../reports/html/kit/index.js";
import type { Mutant } from "../../../testbench/mutation/mutate.js";
import { withShownPlaces } from "./messages.js";
import type { Survivor, VerifyResult } from "./result.js";
import { lineAnchor } from "./sources.js";

function verdictOn({ explanation, proof }: Survivor): Content {
  const trace = proof?.trace;
  return [
    explanation ?? markup`<b>Unexplained:</b> a gap in the benches, or logic with no effect in this design.`,
    trace && ` Some inputs show it at the ports of ${proof.module}, in cycle ${trace.cycle}: `,
    trace && markup`<code>${withShownPlaces(trace.message)}</code>`,
  ];
}

export function mutationSection({ mutation, choice, sources = [] }: VerifyResult): Section | undefined {
  if (!mutation) {
    return choice.mutate ? section("Mutation", note("No faults were planted, since a bench failed.")) : undefined;
  }
  const { mutants, survivors } = mutation;
  const anchors = new Map(
    sources.flatMap((source, index) => source.survivors.map(({ id, line }) => [id, lineAnchor(index, line)])),
  );
  const place = ({ id, source }: Mutant): Content =>
    anchors.has(id) ? markup`<a href="#${anchors.get(id)}">${withShownPlaces(source)}</a>` : withShownPlaces(source);
  const ofKind = (kind: string): Mutant[] => mutants.filter((mutant) => mutant.kind === kind);
  return section(
    "Mutation",
    table([...new Set(mutants.map(({ kind }) => kind))].sort(), [
      { heading: "Fault", text: (kind) => kind },
      { heading: "Planted", number: (kind) => ofKind(kind).length },
      {
        heading: "Caught",
        basis: "simulated",
        number: (kind) => ofKind(kind).filter(({ caughtBy }) => caughtBy).length,
      },
    ]),
    survivors.length === 0
      ? paragraph("No fault survived.")
      : table(
          survivors.toSorted((a, b) => Number(a.explanation !== null) - Number(b.explanation !== null)),
          [
            { heading: "Survivor", text: (one) => markup`<code>${one.id}</code><br><small>${place(one)}</small>` },
            { heading: "Why no bench caught it", text: verdictOn },
          ],
        ),
  );
}
