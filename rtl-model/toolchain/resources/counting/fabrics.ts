/** What depends on the size of a LUT. Figures that are not plain geometry are fitted to Yosys, as docs/results/synthesis.md says. */

export interface Fabric {
  /** A LUT merges one signal fewer than this into another. */
  readonly inputs: 4 | 6;
  /** The 2:1 multiplexers that fill a LUT. */
  readonly muxes: number;
  /** LUTs that a large tree of gates takes for each that it would fill. */
  readonly slack: number;
  /** Whether the carry logic takes its operands straight from the cell's inputs, so that no LUT can invert or compare them first. */
  readonly hasBareCarry: boolean;
  /** Whether a flip-flop must be enabled in order to be reset. */
  readonly resetsOnlyIfEnabled: boolean;
  /** LUTs for each 2:1 multiplexer of a very wide barrel shifter. */
  readonly shifter: number;
  /** LUTs for each bit of a row of a divider: to compare, to subtract and to choose. A narrow divisor hardly shortens Yosys's rows. */
  readonly divider: { readonly signal: number; readonly constant: number; readonly levels: number };
  /** LUTs for each bit of a float. */
  readonly floatLuts: Record<FloatOperator, number>;
  /** Levels of LUTs in a 32-bit float operator, carry chains included. Those of 6-input LUTs are assumed. */
  readonly floatLevels: Record<FloatOperator, number>;
}

export type FloatOperator = "add" | "multiply" | "compare" | "narrow" | "fromInteger";

export const FABRICS: Record<4 | 6, Fabric> = {
  4: {
    inputs: 4,
    muxes: 1.5,
    slack: 1.25,
    hasBareCarry: true,
    resetsOnlyIfEnabled: true,
    shifter: 1,
    divider: { signal: 3.2, constant: 2.5, levels: 2.5 },
    floatLuts: { add: 21.5, multiply: 4, compare: 2.9, narrow: 5.5, fromInteger: 11.5 },
    floatLevels: { add: 41.5, multiply: 9.3, compare: 7.8, narrow: 9.6, fromInteger: 21.5 },
  },
  6: {
    inputs: 6,
    muxes: 3,
    slack: 1,
    hasBareCarry: false,
    resetsOnlyIfEnabled: false,
    shifter: 0.6,
    divider: { signal: 3.8, constant: 2.5, levels: 2 },
    floatLuts: { add: 15, multiply: 3.5, compare: 5, narrow: 2.5, fromInteger: 7.5 },
    floatLevels: { add: 20, multiply: 6, compare: 3, narrow: 3, fromInteger: 7 },
  },
};
