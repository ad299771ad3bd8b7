/** A module whose text is the user's own Verilog. */
import type { ClockDomain } from "./clocks.js";

export interface SourceFile {
  /** Absolute. */
  readonly path: string;
  readonly text: string;
  /** The path of each file that it includes, by the name in its text. */
  readonly includes: Readonly<Record<string, string>>;
}

/** Everything that a tool reads for a module, as it was when it was read. */
export interface Sources {
  /** In the order of compilation. C and C++ files for DPI may be among them. */
  readonly files: readonly SourceFile[];
  readonly headers: readonly SourceFile[];
  /** Absolute. Files for `$readmem` are looked for here too. */
  readonly includeDirs: readonly string[];
  readonly defines: Readonly<Record<string, string>>;
}

export type ParameterValue = number | bigint | string;

/** The SystemVerilog writer instantiates this, in place of writing the instance's own nodes. */
export interface External {
  readonly sources: Sources;
  readonly module: string;
  /** The `file:line` of its definition. */
  readonly origin: string;
  /** A string is a Verilog string. */
  readonly parameters: Readonly<Record<string, ParameterValue>>;
  /** By port name; undefined is the main clock. */
  readonly clocks: ReadonlyMap<string, ClockDomain | undefined>;
  /** The ports that get the circuit's reset. */
  readonly resets: readonly { readonly port: string; readonly activeLow: boolean }[];
  /** The Verilog's name for each port that it calls otherwise than the instance does. */
  readonly portNames: Readonly<Record<string, string>>;
  /** Whether the netlist lacks its inside. Its outputs are then tied to 0, which nothing may take for their values. */
  readonly isBlackBox: boolean;
  /** Why it could not be imported, if that was tried. */
  readonly reason?: string;
  /** For a black box that is timed like another module: the clocks from each input to the outputs that follow it. */
  readonly spans?: ReadonlyMap<
    string,
    ReadonlyMap<string, { readonly least: number; readonly most: number; readonly direct: boolean }>
  >;
}
