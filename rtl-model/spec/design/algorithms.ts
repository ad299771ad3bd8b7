/** The algorithms, each described once. docs/reference/numerics.md gives their equations and sources, and how to add one. */

/** A number from 0 to 1 that only some algorithms take. */
export interface AlgorithmParameter {
  readonly summary: string;
  readonly byDefault: number;
  /** The standard deviation of its logarithm in a search. */
  readonly spread: number;
  /** The field of the `variant` register that carries it to TE's input of that name. */
  readonly register: "heat" | "chaos";
  readonly timesDt?: true;
}

/** What the default Δt is worked out from. docs/reference/problems.md gives the reasons. */
interface Spectrum {
  /** The sizes of J's highest and lowest eigenvalue. */
  readonly up: number;
  readonly down: number;
  /** 1 for a problem of a few spins, falling towards 0. */
  readonly smallness: number;
  /** η times `up`, and times the largest field. */
  readonly drive: number;
  readonly fieldDrive: number;
}

export interface AlgorithmSpec {
  /** Its entry in rtl-model/circuit/te/te.ts. */
  readonly te: "ballistic" | "heated" | "generalized" | "adiabatic";
  /** J meets sgn x, so no multiplier is needed. */
  readonly discrete: boolean;
  readonly hasWalls: boolean;
  /** Which of x and p start at random. The others start at 0. */
  readonly seeded: readonly ("x" | "p")[];
  /** Each spin keeps a detuning of its own in Q_B, and `chaos_ramp` takes the place of `alpha_ramp`. */
  readonly ownDetuning: boolean;
  /** TE is given Δt divided by this. */
  readonly subSteps: number;
  readonly parameters: Readonly<Record<string, AlgorithmParameter>>;
  /** The default Δt times the fastest angular frequency. The integration turns unstable at 2. */
  readonly phase: (spectrum: Spectrum) => number;
  /** What the potential adds to the square of that frequency. */
  readonly stiffness?: (spectrum: Spectrum) => number;
}

const bsb = {
  te: "ballistic",
  discrete: false,
  hasWalls: true,
  seeded: ["x", "p"],
  ownDetuning: false,
  subSteps: 1,
  parameters: {},
  phase: () => 1,
} as const satisfies AlgorithmSpec;

const dsb = {
  ...bsb,
  discrete: true,
  // A sign pulls at full strength however small x is. With long steps, a few spins or one stiff mode swing from wall
  // to wall for ever.
  phase: ({ up, down, smallness }) => 0.5 + (1 - smallness) * Math.min(1, up / down) * (1.3 - 0.5),
} as const satisfies AlgorithmSpec;

const asb = {
  ...bsb,
  te: "adiabatic",
  hasWalls: false,
  seeded: ["p"],
  subSteps: 2,
  // With no wall, x grows until x³ balances the force, and the cubic term then adds 3x² to the stiffness.
  stiffness: ({ drive, fieldDrive }) => 3 * Math.max(drive, Math.cbrt(fieldDrive) ** 2),
} as const satisfies AlgorithmSpec;

const heating = {
  te: "heated",
  parameters: {
    gamma: {
      summary: "Heating rate of the heated algorithms",
      byDefault: 0.06,
      spread: 0.8,
      register: "heat",
      timesDt: true,
    },
  },
} as const satisfies Partial<AlgorithmSpec>;

const gbsb = {
  ...bsb,
  te: "generalized",
  seeded: ["x"],
  ownDetuning: true,
  parameters: { chaos: { summary: "The constant A of gbsb", byDefault: 0.196, spread: 0.8, register: "chaos" } },
  phase: () => 1.77,
} as const satisfies AlgorithmSpec;

/** An algorithm's place here is its code in the `numerics` register, so a new one goes last. */
const TABLE = { bsb, dsb, asb, "heated-bsb": { ...bsb, ...heating }, "heated-dsb": { ...dsb, ...heating }, gbsb };

export type Algorithm = keyof typeof TABLE;
export type AlgorithmParameterName = { [Name in Algorithm]: keyof (typeof TABLE)[Name]["parameters"] }[Algorithm];

/** Each is for the algorithms that have it alone. */
export type AlgorithmParameters = { readonly [Name in AlgorithmParameterName]?: number };

export const ALGORITHM_SPECS: Readonly<Record<Algorithm, AlgorithmSpec>> = TABLE;
export const ALGORITHMS = Object.keys(TABLE) as [Algorithm, ...Algorithm[]];

/** Those of all the algorithms. */
export const ALGORITHM_PARAMETERS = Object.assign(
  {},
  ...Object.values(TABLE).map(({ parameters }) => parameters),
) as Readonly<Record<AlgorithmParameterName, AlgorithmParameter>>;
export const ALGORITHM_PARAMETER_NAMES = Object.keys(ALGORITHM_PARAMETERS) as AlgorithmParameterName[];

export function parametersOf(algorithm: Algorithm): [AlgorithmParameterName, AlgorithmParameter][] {
  return Object.entries(ALGORITHM_SPECS[algorithm].parameters) as [AlgorithmParameterName, AlgorithmParameter][];
}

/** The algorithms' parameters among some settings. */
export function algorithmParametersIn(settings: AlgorithmParameters): AlgorithmParameters {
  return Object.fromEntries(
    ALGORITHM_PARAMETER_NAMES.flatMap((name) => (settings[name] === undefined ? [] : [[name, settings[name]]])),
  );
}
