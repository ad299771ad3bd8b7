/** The estimates of a search, each made once. */
import { setImmediate } from "node:timers/promises";
import type { MeasuredPoint, SweepValue } from "../../../../reports/sweep/result.js";
import type { Circuits } from "../../runner/circuits.js";
import type { Base } from "../../sweep/grid/base.js";
import type { SweptModules } from "../../sweep/grid/replacements.js";
import { type Refusal, refusalOf, setUp } from "../../sweep/grid/setup.js";
import { type CostInput, costOf, type Hardware, hardwareOf } from "../../sweep/point-cost.js";
import type { Settings } from "../space/axis.js";
import type { Space } from "../space/space.js";

export interface EstimateInputs extends CostInput {
  readonly base: Base;
  readonly modules: SweptModules;
  readonly circuits: Circuits;
  readonly signal?: AbortSignal;
}

/** Each holds a list of all its modules. */
const MOST_KEPT_DESIGNS = 2000;

export class Estimates {
  count = 0;
  private readonly points = new Map<string, MeasuredPoint | Refusal>();
  private readonly refused: (Refusal & { readonly settings: Settings })[] = [];
  private readonly hardware = new Map<string, Promise<Hardware>>();

  constructor(
    private readonly space: Space,
    private readonly inputs: EstimateInputs,
  ) {}

  async at(settings: Settings): Promise<MeasuredPoint | Refusal> {
    const key = this.space.keyOf(settings);
    if (!this.points.has(key)) {
      const settled = this.space.settled(settings);
      const point = await this.measure(settled).catch(refusalOf);
      if ("reason" in point) this.refused.push({ settings: settled, reason: point.reason });
      this.points.set(key, point);
    }
    return this.points.get(key)!;
  }

  has(settings: Settings): boolean {
    return this.points.has(this.space.keyOf(settings));
  }

  /** In the order in which they were made. */
  made(): MeasuredPoint[] {
    return [...this.points.values()].flatMap((point) => ("reason" in point ? [] : point));
  }

  /** If a key's value was tried and never gave a design, the reason; by preference one that its other values never got. */
  whyNeverBuilt(key: string, value: SweepValue): string | undefined {
    const hasValue = ({ settings }: { readonly settings: Settings }): boolean => settings[key] === value;
    if (this.made().some(hasValue)) return undefined;
    const others = new Set(this.refused.filter((point) => !hasValue(point)).map(({ reason }) => reason));
    const reasons = this.refused.filter(hasValue).map(({ reason }) => reason);
    return reasons.find((reason) => !others.has(reason)) ?? reasons[0];
  }

  private async measure(settings: Settings): Promise<MeasuredPoint | Refusal> {
    const { base, modules, circuits, signal } = this.inputs;
    const place = { index: this.count, settings };
    const { outcome: setup } = setUp(base, place, modules.at(place));
    if ("reason" in setup) return setup;
    // Lets a Ctrl-C be heard.
    await setImmediate();
    signal?.throwIfAborted();
    const key = JSON.stringify([setup.design, setup.maxClocks, setup.replace]);
    if (!this.hardware.has(key)) {
      if (this.hardware.size >= MOST_KEPT_DESIGNS) this.hardware.delete(this.hardware.keys().next().value!);
      this.hardware.set(key, hardwareOf(setup, circuits));
    }
    const cost = await costOf(setup, await this.hardware.get(key)!, this.inputs);
    this.count++;
    return { ...place, ...setup, ...cost };
  }
}
