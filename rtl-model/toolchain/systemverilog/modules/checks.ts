/** Assertions and cover points, as immediate ones since Icarus has no concurrent ones. */
import { type ClockDomain, clockOf } from "../../netlist/clocks.js";
import { append } from "../../netlist/graph.js";
import { type Check, nounOf } from "../../netlist/netlist.js";
import type { ModuleText } from "../text/module-text.js";
import { indent, onEdge } from "../text/syntax.js";
import { type Expressions, bracketed } from "./expressions.js";

/** Quartus does not define SYNTHESIS. Only it heeds this spelling of the comment, so Yosys can still see the checks. */
function hiddenFromSynthesis(lines: readonly string[]): string[] {
  return ["`ifndef SYNTHESIS", "// altera translate_off", ...lines, "// altera translate_on", "`endif"];
}

function statementOf(check: Check, name: string, condition: string): string[] {
  if (check.kind === "cover") return [`cover (${condition});`];
  const statement = `${check.assumed ? "assume" : "assert"} (${condition})`;
  // Yosys's `read_verilog -formal` takes no `else`.
  return [statement, "`ifndef FORMAL", `  else $error("${nounOf(check)} ${name} failed")`, "`endif", ";"];
}

export function writeChecks(
  text: ModuleText,
  checks: readonly Check[],
  names: ReadonlyMap<object, string>,
  expressions: Expressions,
): void {
  const byClock = new Map<ClockDomain, Check[]>();
  for (const check of checks) append(byClock, clockOf(check), check);
  const blocks = [...byClock].flatMap(([clock, sampled]) => {
    const { clk, rst } = text.clocks.of(clock);
    const lines = sampled.flatMap((check) => {
      const name = names.get(check)!;
      const [when, condition] = [check.when, check.condition].map((node) => expressions.valueOf(node));
      return [
        `if (!${rst.all()}${when === "1'b1" ? "" : ` && ${bracketed(when)}`}) begin : ${name}`,
        ...indent(statementOf(check, name, condition)),
        "end",
      ];
    });
    return [`${onEdge(clk.all())} begin`, ...indent(lines), "end"];
  });
  if (blocks.length > 0) text.add(hiddenFromSynthesis(blocks));
}
