import { bit } from "../../support/numbers/types.js";
import type { InputType, Outline, Stage } from "../netlist/outline.js";
import { type Arrival, arrivalOf, type Doubt, outputArrival, scheduleInputs } from "./arrival.js";
import { type Span, spansFrom } from "./spans.js";

/** What a parent can know of a module's timing without building it. */
export class ModuleTiming {
  private found: ReadonlyMap<string, Arrival> | Doubt | undefined;

  /** `contract` has the inputs of the module that was asked for, which this one may stand in for. */
  constructor(
    readonly outline: Outline,
    private readonly contract: ReadonlyMap<string, InputType>,
  ) {}

  get stages(): readonly Stage[] {
    return this.outline.stages;
  }

  /** The same with only one input in use. */
  from(input: string): ModuleTiming {
    return new ModuleTiming(this.outline, new Map([[input, bit]]));
  }

  /** Undefined if there is no path. */
  between(input: string, output: string): Span | undefined {
    return spansFrom(this.outline, input).get(output);
  }

  /** The longest paths from some inputs to any output; 0 if there are none. */
  longestFrom(inputs: readonly string[]): number {
    const spans = inputs.flatMap((input) => [...spansFrom(this.outline, input).values()]);
    return Math.max(0, ...spans.map(({ direct, least, most }) => (direct ? most : least)));
  }

  /**
   * The stage of the last of some outputs, by default all, when `m.pipeline` gives the module its inputs. Steady
   * outputs count by when they have settled.
   */
  latency(outputs?: readonly string[]): number | Doubt {
    const found = (this.found ??= this.outputArrivals());
    if (typeof found === "function") return found;
    const arrivals = [...found].flatMap(([name, arrival]) => (outputs?.includes(name) === false ? [] : arrival));
    const timed = arrivals.flatMap(({ stage }) => stage ?? []);
    const doubt = arrivals.find((arrival) => arrival.doubt)?.doubt;
    return doubt ?? Math.max(0, ...(timed.length > 0 ? timed : arrivals.map(({ settled }) => settled)));
  }

  /** The latency, or where that is in doubt, the least that it can be. */
  leastLatency(outputs?: readonly string[]): number {
    const latency = this.latency(outputs);
    if (typeof latency === "number") return latency;
    const timed = [...this.contract].filter(([, type]) => !type.steady);
    const spans = timed.flatMap(([input]) => [...spansFrom(this.outline, input).values()]);
    return spans.length > 0 ? Math.min(...spans.map(({ least }) => least)) : 0;
  }

  private outputArrivals(): ReadonlyMap<string, Arrival> | Doubt {
    const { outline, contract } = this;
    const inputs = new Map([...contract].map(([name, type]) => [name, arrivalOf(type)]));
    const stages = scheduleInputs(outline, inputs, (name) => contract.get(name));
    if (typeof stages === "function") return stages;
    for (const [name, stage] of stages) inputs.set(name, { ...inputs.get(name)!, stage });
    return new Map(outline.netlist.top.outputs.map((port) => [port.name, outputArrival(outline, port, inputs)]));
  }
}
