import { grouped } from "../../../rtl-model/support/basics/numbers.js";
import { describeFaults, faultEvents, type Faults } from "../../solving/solver/faults.js";
import { hanging } from "../terminal/entries.js";

export function faultLines(faults: Faults): string[] {
  const lines = faultEvents(faults).map(({ cycle, text }) =>
    cycle === undefined ? text : `cycle ${grouped(cycle)}, ${text}`,
  );
  return [...lines.flatMap(hanging), describeFaults(faults)];
}
