/** From the user's files to a netlist. */
import { once } from "../../../support/basics/once.js";
import { InputError } from "../../../support/errors.js";
import type { Marking } from "../source/block-markers.js";
import { type DesignText, designText } from "../source/design-text.js";
import type { FileSet } from "../source/file-list.js";
import { Sources } from "../source/sources.js";
import { nameOf } from "../source/tokens.js";
import type { Unit } from "../source/units.js";
import { type VerilogParameters, WRAPPER } from "../source/wrapper.js";
import { type JsonNetlist, moduleNameOf, NOTES_VERSION, assumptionAsAssertion } from "./json.js";
import { findYosys, type Frontend, type Yosys } from "./program.js";
import { netlistOf, type Reading, tryNetlistOf } from "./run.js";
import { withScopes } from "./scopes.js";

export interface ReadOptions {
  /** The program to run. Default: the environment's `SBM_YOSYS`, or else `yosys`. */
  readonly yosys?: string;
  /** By default `read_slang` where Yosys has it, and `read_verilog` for what that refuses. */
  readonly frontend?: Frontend;
  /** False leaves assertions and cover points out. */
  readonly assertions?: boolean;
  /** True takes each `#` delay for none, as synthesis does. */
  readonly ignoreDelays?: boolean;
  /** False runs Yosys even if it has read the same text before. */
  readonly cache?: boolean;
}

function firstUnsupported(
  { unsupported }: DesignText,
  counts: (module: string) => boolean = () => true,
): InputError | undefined {
  const found = [...unsupported].find(([module]) => counts(module))?.[1];
  return found && new InputError(found.cause, found);
}

function countChecks({ checks }: DesignText): number {
  return Object.values(checks).filter(({ block }) => !block).length;
}

export class Reader {
  readonly sources: Sources;
  readonly top: Unit;
  /** The same as a synthesis tool sees them. */
  private readonly synthesized: () => Sources;

  constructor(
    set: FileSet,
    top: { readonly name?: string; readonly preferred?: string },
    private readonly options: ReadOptions,
    private readonly keepsUndefined = false,
  ) {
    this.sources = new Sources(set);
    this.top = this.sources.top(top.name, top.preferred);
    this.synthesized = once(() => new Sources({ ...set, defines: new Map([...set.defines, ["SYNTHESIS", "1"]]) }));
  }

  private get yosys(): Yosys {
    return findYosys("Verilog is read by", this.options.yosys);
  }

  /** As `read`, but other work can go on while Yosys tries the first way. */
  async readInBackground(parameters: VerilogParameters): Promise<JsonNetlist> {
    const { frontend, cache = true } = this.options;
    const { yosys } = this;
    const [design] = this.wordings(parameters);
    const isPlain = !design.needsSlang && design.unsupported.size === 0;
    const netlist = isPlain && (await tryNetlistOf(design, yosys, frontend ?? yosys.frontends[0], cache));
    return netlist ? this.annotated(netlist, design, false) : this.read(parameters);
  }

  /** Each way to read the text is tried in turn, and the first one's error is the one reported. */
  read(parameters: VerilogParameters, marking?: Marking): JsonNetlist {
    const { frontend } = this.options;
    const { yosys } = this;
    if (frontend && !yosys.frontends.includes(frontend)) {
      throw new InputError(`${yosys.version} has no read_${frontend}`);
    }
    let refusal: InputError | undefined;
    for (const design of this.wordings(parameters, marking)) {
      const readings: Reading[] = frontend ? [frontend] : [...yosys.frontends];
      for (let reading; (reading = readings.shift());) {
        try {
          return this.readAs(design, yosys, reading);
        } catch (error) {
          if (!(error instanceof InputError)) throw error;
          const needsFlat = reading === "slang" && error.message.includes("hierarchical reference across");
          if (needsFlat && design.direct) readings.unshift("flatSlang");
          // Yosys may give up without a line on what is known to be unsupported.
          else refusal ??= (error.file === undefined && firstUnsupported(design)) || error;
        }
      }
    }
    throw refusal;
  }

  private readAs(design: DesignText, yosys: Yosys, reading: Reading): JsonNetlist {
    if (design.needsSlang && reading === "verilog") throw new InputError(design.needsSlang.cause, design.needsSlang);
    return this.annotated(
      netlistOf(design, yosys, reading, this.options.cache ?? true),
      design,
      reading === "flatSlang",
    );
  }

  private *wordings(parameters: VerilogParameters, marking?: Marking): Generator<DesignText> {
    const { sources, top } = this;
    const { assertions = true, ignoreDelays = false } = this.options;
    const how = { assertions, ignoreDelays, isOldVerilog: false, marking, keepsUndefined: this.keepsUndefined };
    const plain = designText(sources, top, parameters, how);
    yield plain;
    const others = [() => designText(sources, top, parameters, { ...how, isOldVerilog: true })];
    if (sources.preprocessor.heedsSynthesis) {
      const topThere = (): Unit => this.synthesized().top(nameOf(top.name!));
      others.push(() => designText(this.synthesized(), topThere(), parameters, how));
    }
    for (const other of others) {
      const design = other();
      const keepsChecks = countChecks(design) === countChecks(plain);
      if (design.text !== plain.text && keepsChecks) yield design;
    }
  }

  private annotated(netlist: JsonNetlist, design: DesignText, isFlat: boolean): JsonNetlist {
    const { places, checks, loads } = design;
    const { [WRAPPER]: wrapper, ...written } = netlist.modules;
    const modules = Object.fromEntries(Object.entries(written).map(([key, module]) => [key, withScopes(module)]));
    const present = new Set(["", ...Object.keys(modules).map(moduleNameOf)]);
    const refused = firstUnsupported(design, (name) => isFlat || present.has(name));
    if (refused) throw refused;
    const files = [...new Set(places.map(({ file }) => file))];
    const lines = places.map(({ file, line }) => [files.indexOf(file), line] as const);
    const top = isFlat ? nameOf(this.top.name!) : wrapper.cells.top?.type;
    if (!modules[top]) throw new InputError(`${nameOf(this.top.name!)} has no body to import`, this.top.name);
    // Once it is flat, nothing tells the top module's assumptions from its children's.
    const cells = Object.entries(modules[top].cells).map(([name, cell]) => [
      name,
      isFlat ? assumptionAsAssertion(cell) : cell,
    ]);
    const all = { ...modules, [top]: { ...modules[top], cells: Object.fromEntries(cells) } };
    return { ...netlist, modules: all, sbm: { version: NOTES_VERSION, top, files, lines, checks, loads } };
  }
}
