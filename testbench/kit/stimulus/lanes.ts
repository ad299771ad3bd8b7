/** How the value of one lane is drawn. */
import { show } from "../../../rtl-model/support/basics/wording.js";
import { checkOptionKeys } from "../../../rtl-model/support/checks.js";
import { roundToFloat } from "../../../rtl-model/support/numbers/floats.js";
import { describeType, elementOf, isType, type SignalType } from "../../../rtl-model/support/numbers/types.js";
import { integerOf } from "../../../rtl-model/support/numbers/values.js";
import { type RandomSource, within } from "./random-source.js";
import { allRanks, clamp, edgeRanks, finiteRanks, inOrder, rankNear, type Span, valueAt } from "./ranks.js";

export interface LaneOptions {
  /** Both ends are included. With either one, floats are finite unless an end is infinite, and never NaN. */
  readonly min?: number | bigint;
  readonly max?: number | bigint;
  /** The chance that a lane takes one of the `edgeValues`. */
  readonly edges?: number;
}

export const EDGE_SHARE = 0.25;
/** Values that are not edges mostly lie within this size, so that about half are beyond ±1. */
const ORDINARY_SIZE = 2;
const ORDINARY_SHARE = 2 / 3;

function spanOf(type: SignalType, { min, max }: LaneOptions): Span {
  if (min === undefined && max === undefined) return allRanks(type);
  for (const [name, end] of Object.entries({ min, max })) {
    if (end === undefined || typeof end === "bigint" || (typeof end === "number" && !Number.isNaN(end))) continue;
    throw new RangeError(`${name} must be a number, not ${show(end)}`);
  }
  const all = allRanks(type);
  let [least, most] = finiteRanks(type);
  if (min !== undefined) least = clamp(rankNear(type, min), all);
  if (max !== undefined) most = clamp(rankNear(type, max), all);
  if (min !== undefined && valueAt(type, least) < min) least++;
  if (max !== undefined && valueAt(type, most) > max) most--;
  if (least <= most && !Number.isNaN(valueAt(type, least))) return [least, most];
  throw new RangeError(
    `${describeType(elementOf(type))} has no value from ${min ?? "its least"} to ${max ?? "its most"}`,
  );
}

export class LaneDistribution {
  readonly span: Span;
  readonly edges: readonly bigint[];
  private readonly edgeShare: number;
  private readonly isBounded: boolean;

  constructor(
    private readonly type: SignalType,
    private readonly options: LaneOptions,
    usualEdgeShare: number,
  ) {
    if (!isType(type)) {
      throw new TypeError(`values are drawn for a type, such as bits(8) or dut.x_i.type, not ${show(type)}`);
    }
    checkOptionKeys("a draw of lanes", options, ["min", "max", "edges"], RangeError);
    const { min, max, edges = usualEdgeShare } = options;
    if (!(edges >= 0 && edges <= 1)) throw new RangeError(`edges is a chance from 0 to 1, not ${show(edges)}`);
    this.edgeShare = edges;
    this.isBounded = (min ?? max) !== undefined;
    this.span = spanOf(type, options);
    this.edges = edges > 0 ? inOrder([...edgeRanks(type), ...this.span], this.span) : [];
  }

  /** A rank. */
  draw(random: RandomSource): bigint {
    const { type, span } = this;
    if (this.edgeShare > 0 && random.chance(this.edgeShare)) return random.pick(this.edges);
    if (type.kind !== "float") return this.isBounded ? within(random, span) : integerOf(type, random.bits(type.width));
    const [least, most] = this.isBounded ? [this.options.min, this.options.max] : [-ORDINARY_SIZE, ORDINARY_SIZE];
    const isEven = Number.isFinite(Number(most) - Number(least)) && (this.isBounded || random.chance(ORDINARY_SHARE));
    if (isEven) return clamp(rankNear(type, roundToFloat(type, random.float(Number(least), Number(most)))), span);
    return within(random, this.isBounded ? span : finiteRanks(type));
  }
}

/** The values of one lane at which a type's arithmetic goes wrong if it ever does, in order, with NaN last. */
export function edgeValues(type: SignalType, range: Pick<LaneOptions, "min" | "max"> = {}): (number | bigint)[] {
  checkOptionKeys("edgeValues", range, ["min", "max"], RangeError);
  return new LaneDistribution(type, range, 1).edges.map((rank) => valueAt(type, rank));
}

export function drawLanes(
  random: RandomSource,
  type: SignalType,
  options: LaneOptions = ordinaryLanes(type),
): (number | bigint)[] {
  const isReal = type?.kind === "float" || type?.kind === "fixed";
  const distribution = new LaneDistribution(type, options, isReal ? EDGE_SHARE : 0);
  return Array.from({ length: type.lanes }, () => valueAt(type, distribution.draw(random)));
}

/** Floats uniform in ±1, and other types uniform over their codes: noise that no module should mind. */
function ordinaryLanes(type: SignalType): LaneOptions {
  return type?.kind === "float" ? { min: -1, max: 1, edges: 0 } : { edges: 0 };
}
