/** Timing constraints: SDC for Quartus and XDC for Vivado. Every name in them is an emitted one, so plain letters, digits and `_`. */
import { checkOptionKeys } from "../../../support/checks.js";
import { parseSettings } from "../../../support/settings.js";
import { TARGET_KEYS } from "../../../support/target.js";
import type { ClockDomain } from "../../netlist/clocks.js";
import type { Netlist, Node, Scope } from "../../netlist/netlist.js";
import type { ClockNames } from "../text/clock-ports.js";
import { GENERATED_NOTE } from "../text/syntax.js";
import { crossingsOf, multicyclesOf } from "./exceptions.js";
import { z } from "zod";

export interface ConstraintOptions {
  /** Of the main clock. By default what the top module states, or else 239. */
  readonly clockMHz?: number;
}

/** What the writer has called things. */
export interface EmittedNames {
  readonly top: string;
  readonly clocks: ClockNames;
  /** With dots, from the top module down. */
  pathOf(item: Scope | Node): string;
  writes(scope: Scope): boolean;
}

interface Dialect {
  readonly extension: string;
  readonly tool: string;
  readonly separator: string;
  readonly afterClocks: readonly string[];
  crossing(clocks: string, delay: string): string[];
  /** Sets `inside` to an instance's registers, and `steady` to those of them that are not excepted. */
  collect(instance: string, except: readonly string[]): string[];
}

const DIALECTS: readonly Dialect[] = [
  {
    extension: "sdc",
    tool: "Quartus",
    separator: "|",
    afterClocks: ["derive_clock_uncertainty"],
    crossing: (clocks, delay) => [`set_max_delay ${clocks} ${delay}`, `set_false_path -hold ${clocks}`],
    collect: (instance, except) => [
      `set inside [get_registers "${instance}|*"]`,
      "set steady $inside",
      ...except.map((name) => `set steady [remove_from_collection $steady [get_registers "${name}*"]]`),
    ],
  },
  {
    extension: "xdc",
    tool: "Vivado",
    separator: "/",
    afterClocks: [],
    crossing: (clocks, delay) => [`set_max_delay -datapath_only ${clocks} ${delay}`],
    collect: (instance, except) => [
      `set inside [get_cells -hierarchical -filter "IS_SEQUENTIAL && NAME =~ ${instance}/*"]`,
      "set steady $inside",
      ...except.map((name) => `set steady [filter $steady "NAME !~ ${name}_reg*"]`),
    ],
  },
];

const clockSchema = z.strictObject({ clockMHz: TARGET_KEYS.clockMHz });

/** Both tools count picoseconds. */
function nanoseconds(time: number): string {
  return time.toFixed(3);
}

/** Text by file name. */
export function constraintFiles(
  netlist: Netlist,
  names: EmittedNames,
  options: ConstraintOptions,
): Map<string, string> {
  checkOptionKeys("constraints", options, ["clockMHz"], RangeError);
  const { clockMHz } = parseSettings(
    "design",
    clockSchema,
    { clockMHz: options.clockMHz ?? netlist.constraints?.clockMHz },
    {},
  );
  const periodOf = ({ ratio }: ClockDomain): number => 1000 / (clockMHz * ratio);
  const portOf = (clock: ClockDomain): string => names.clocks.get(clock)!.clk;
  const clocks = netlist.clocks.map((clock) => {
    const [period, port] = [periodOf(clock), portOf(clock)];
    const edges = [clock.phase, clock.phase + 0.5].map((part) => nanoseconds(part * period)).join(" ");
    return `create_clock -name ${port} -period ${nanoseconds(period)} -waveform {${edges}} [get_ports ${port}]`;
  });
  const [crossings, multicycles] = [crossingsOf(netlist), multicyclesOf(netlist, names.writes)];

  const textIn = (dialect: Dialect): string => {
    const nameOf = (item: Scope | Node): string => `\${prefix}${names.pathOf(item).replaceAll(".", dialect.separator)}`;
    const bounds = crossings.flatMap(([from, to]) =>
      dialect.crossing(
        `-from [get_clocks ${portOf(from)}] -to [get_clocks ${portOf(to)}]`,
        nanoseconds(Math.min(periodOf(from), periodOf(to))),
      ),
    );
    const relaxed = multicycles.map(({ scope, except }) => [
      `# Paths out of ${names.pathOf(scope)} get two clocks, and those within it one.`,
      ...dialect.collect(nameOf(scope), except.map(nameOf)),
      "set_multicycle_path -setup -from $steady 2",
      "set_multicycle_path -hold -from $steady 1",
      "set_multicycle_path -setup -from $steady -to $inside 1",
      "set_multicycle_path -hold -from $steady -to $inside 0",
    ]);
    const paragraphs = [
      [
        `# Timing constraints of ${names.top} for ${dialect.tool}. ${GENERATED_NOTE}`,
        ...clocks,
        ...dialect.afterClocks,
      ],
      bounds.length > 0 && [
        "# A crossing takes less than a period of either clock, so Gray codes arrive in order.",
        ...bounds,
      ],
      relaxed.length > 0 && [
        `# If ${names.top} is not the top, its instance's path and a "${dialect.separator}".`,
        'set prefix ""',
      ],
      ...relaxed,
    ];
    return `${paragraphs.flatMap((lines) => (lines ? lines.join("\n") : [])).join("\n\n")}\n`;
  };
  return new Map(DIALECTS.map((dialect) => [`${names.top}.${dialect.extension}`, textIn(dialect)]));
}
