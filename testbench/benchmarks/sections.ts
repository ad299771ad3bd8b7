/** The benchmark's sections: what each measures, what it needs, and about how long it takes on two idle cores. */
import { apiSection } from "./api-section.js";
import { CLIQUES, CUTS, FURTHER, INDEPENDENT_SETS, K2000, QUBOS, SEARCHED } from "./data.js";
import { engines, formats, scaling, slowdown, threads } from "./engines.js";
import type { Figure } from "./figures.js";
import type { Inputs } from "./inputs.js";
import { dataFiles, type Need, PLACE_AND_ROUTE, RELEASE, VERILATOR, YOSYS } from "./needs.js";
import { oneOff } from "./one-off.js";
import { ice40, yosys } from "./synthesis/section.js";
import { verilator } from "./verilator.js";
import { verilogSection } from "./verilog/section.js";

export interface Part {
  readonly needs?: readonly Need[];
  run(inputs: Inputs): Iterable<Figure> | AsyncIterable<Figure>;
}

export interface Section extends Part {
  readonly measures: string;
  readonly minutes: number;
  /** Further figures, which are left out without their needs while the section still runs. */
  readonly extra?: Part & { readonly name: string };
}

export type Sections = Readonly<Record<string, Section>>;

export const SECTIONS: Sections = {
  engines: { measures: "rtl and fast against the baseline", minutes: 1, run: engines },
  formats: { measures: "fast in other formats and algorithms", minutes: 1, run: formats },
  threads: { measures: "two workers against one", minutes: 1.5, run: threads },
  startup: { measures: "one command, from starting Node to its exit", minutes: 0.5, run: oneOff },
  scaling: { measures: "8,192 spins against 2,048", minutes: 1, run: scaling },
  ring: { measures: "a ring of cards against one card", minutes: 1, run: apiSection("ring") },
  slowdown: { measures: "this build against an earlier one", minutes: 1.5, needs: [RELEASE], run: slowdown },
  prices: { measures: "reading prices, and making a graph", minutes: 0.5, run: apiSection("prices") },
  sweep: { measures: "a sweep of 1,000 designs", minutes: 0.5, run: apiSection("sweep") },
  search: {
    measures: "the search for the least logic",
    minutes: 3,
    run: apiSection("search"),
    extra: { name: "instances", needs: [dataFiles(Object.values(SEARCHED))], run: apiSection("search", "instances") },
  },
  streams: { measures: "estimating and solving a stream of jobs", minutes: 0.2, run: apiSection("streams") },
  soak: { measures: "10,000 jobs under random faults", minutes: 1.5, run: apiSection("soak") },
  size: { measures: "the memory that 32,768 spins take", minutes: 3, run: apiSection("size") },
  backtest: { measures: "a year of the paper's study", minutes: 1.5, run: apiSection("backtest") },
  verilator: { measures: "rtl against Verilator", minutes: 3, needs: [VERILATOR], run: verilator },
  verilog: {
    measures: "imported Verilog against Verilator",
    minutes: 0.3,
    needs: [VERILATOR, YOSYS],
    run: verilogSection,
  },
  yosys: { measures: "estimated resources against Yosys", minutes: 1.5, needs: [YOSYS], run: yosys },
  ice40: { measures: "estimated clocks against nextpnr", minutes: 3, needs: [YOSYS, PLACE_AND_ROUTE], run: ice40 },
  validation: {
    measures: "published cycles, and quality by format",
    minutes: 3,
    run: apiSection("validation"),
    extra: { name: "K2000", needs: [dataFiles([K2000])], run: apiSection("validation", "K2000") },
  },
  problems: {
    measures: "the default parameters on published instances",
    minutes: 2,
    needs: [dataFiles(Object.keys({ ...CUTS, ...QUBOS, ...FURTHER }))],
    run: apiSection("problems"),
  },
  tuning: {
    measures: "--auto, --tune and --polish on published graphs",
    minutes: 3,
    needs: [dataFiles(Object.keys({ ...CLIQUES, ...INDEPENDENT_SETS }))],
    run: apiSection("tuning"),
  },
  compare: { measures: "the machine against other solvers", minutes: 4, run: apiSection("compare") },
};
