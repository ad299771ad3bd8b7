/** When a module's outputs come, given when its inputs do; and when to give it those. */
import { bit, sameType, type SignalType } from "../../support/numbers/types.js";
import { pathOf, type SourceLine } from "../netlist/netlist.js";
import type { InputType, Outline } from "../netlist/outline.js";
import { type Span, spansFrom } from "./spans.js";

/** Why there is no latency to go by. Its text is made late, since finding a source line is slow. */
export type Doubt = () => { readonly cause: string; readonly hint: string; readonly source: SourceLine };

export interface Arrival {
  /** Clocks after stage 0. A steady signal has none, nor has one in doubt. */
  readonly stage: number | undefined;
  /** The stage from which a steady signal is right. */
  readonly settled: number;
  readonly valid: boolean;
  readonly doubt?: Doubt;
}

/** By the name of each input. */
export type Arrivals = ReadonlyMap<string, Arrival>;

export const ALWAYS: Arrival = { stage: undefined, settled: 0, valid: false };

export function arrivalOf({ steady, valid, stage = 0 }: InputType): Arrival {
  return steady ? ALWAYS : { stage, settled: 0, valid: valid === true };
}

interface Path extends Span {
  readonly input: string;
  readonly output: string;
}

/** A valid bit that only enables some state, such as a noise source, says nothing of the data's latency. */
function counts({ direct }: Span, { valid }: Arrival): boolean {
  return direct || !valid;
}

function pathsTo(outline: Outline, output: string, inputs: Iterable<string>): Path[] {
  const paths: Path[] = [];
  for (const input of inputs) {
    const span = spansFrom(outline, input).get(output);
    if (span) paths.push({ input, output, ...span });
  }
  return paths;
}

const DECLARE = "state it with m.declareLatency(cycles, { from, to })";

function throughState({ netlist, source }: Outline, { input, output }: Path): Doubt {
  return () => ({
    cause: `the latency of ${netlist.top.moduleName} cannot be derived: ${output} follows ${input} only through feedback or a memory`,
    hint: DECLARE,
    source,
  });
}

function uneven({ netlist, source }: Outline, { input, output, least, most, meeting }: Path): Doubt {
  return () => ({
    cause:
      `in ${netlist.top.moduleName}, ${output} follows ${input} after both ${least} and ${most} clocks` +
      (meeting ? `; the paths meet in ${pathOf(meeting) || meeting.scope.moduleName} (${String(meeting.source)})` : ""),
    hint: `balance them with m.align(), or if this is meant, ${DECLARE}`,
    source,
  });
}

function disagreeing({ netlist, source }: Outline, path: Path, expected: number): Doubt {
  const { input, output, least } = path;
  return () => ({
    cause: `in ${netlist.top.moduleName}, ${output} follows ${input} after ${least} clocks, where its other paths call for ${expected}`,
    hint: "balance them with m.align()",
    source,
  });
}

export function outputArrival(outline: Outline, output: { name: string; type: SignalType }, inputs: Arrivals): Arrival {
  let { stage, valid } = ALWAYS;
  let settled = -Infinity;
  let [timed, direct]: [Path | undefined, boolean] = [undefined, false];
  for (const path of pathsTo(outline, output.name, inputs.keys())) {
    const arrival = inputs.get(path.input)!;
    if (arrival.doubt) return arrival;
    if (arrival.stage === undefined) {
      settled = Math.max(settled, arrival.settled + path.most);
      continue;
    }
    timed = path;
    if (!counts(path, arrival)) continue;
    stage ??= arrival.stage + path.least;
    if (path.least < path.most) return { ...ALWAYS, doubt: (path.direct ? uneven : throughState)(outline, path) };
    if (stage !== arrival.stage + path.least) {
      const doubt = path.direct ? disagreeing(outline, path, stage - arrival.stage) : throughState(outline, path);
      return { ...ALWAYS, doubt };
    }
    direct ||= path.direct;
    valid ||= arrival.valid;
  }
  if (timed && !direct) return { ...ALWAYS, doubt: throughState(outline, timed) };
  return { stage, settled, valid: valid && sameType(output.type, bit) };
}

/** Each port's stage when the earliest input of those that meet has stage 0; or else why there is no such thing. */
function offsetsOf(outline: Outline, paths: readonly Path[]): Map<string, number> | { path: Path; doubt: Doubt } {
  const offsets = new Map<string, number>();
  for (const { input: first } of paths) {
    if (offsets.has(first)) continue;
    const group = new Map([[first, 0]]);
    for (const [port, offset] of group) {
      for (const path of paths) {
        if (path.least < path.most) return { path, doubt: uneven(outline, path) };
        if (port !== path.input && port !== path.output) continue;
        const [other, wanted] =
          port === path.input ? [path.output, offset + path.least] : [path.input, offset - path.least];
        if (!group.has(other)) group.set(other, wanted);
        if (group.get(other) === wanted) continue;
        return { path, doubt: disagreeing(outline, path, group.get(path.output)! - group.get(path.input)!) };
      }
    }
    const earliest = Math.min(...group.values());
    for (const [port, offset] of group) offsets.set(port, offset - earliest);
  }
  return offsets;
}

/**
 * The earliest stage at which each input that is not steady may be given, so that all that meet inside are aligned.
 * A module whose latency cannot be derived gets them as `contract` says. One whose pipeline is unbalanced is refused.
 */
export function scheduleInputs(
  outline: Outline,
  inputs: Arrivals,
  contract: (input: string) => InputType | undefined,
): Map<string, number> | Doubt {
  const timed = [...inputs.keys()].filter((input) => inputs.get(input)!.stage !== undefined);
  const { outputs } = outline.netlist.top;
  const byOutput = outputs.map(({ name }) => pathsTo(outline, name, timed));
  const paths = byOutput.flat().filter((path) => counts(path, inputs.get(path.input)!));
  // A valid bit that may come at several times is no slip: the module's latency varies.
  const varies = byOutput.some(
    (all, k) =>
      sameType(outputs[k].type, bit) &&
      all.some(({ input, least, most, direct }) => direct && least < most && inputs.get(input)!.valid),
  );
  const isPipeline = !varies && byOutput.every((all) => all.length === 0 || all.some(({ direct }) => direct));
  const found = isPipeline ? offsetsOf(outline, paths) : undefined;
  if (found && "doubt" in found && found.path.direct) return found.doubt;
  const offsets = found instanceof Map ? found : undefined;
  const offsetOf = (input: string): number => (offsets ? offsets.get(input) : contract(input)?.stage) ?? 0;

  let start = -Infinity;
  for (const [input, { stage, settled }] of inputs) {
    if (stage !== undefined) start = Math.max(start, stage - offsetOf(input));
    else if (!offsets) start = Math.max(start, settled);
    else {
      for (const [output, { most }] of spansFrom(outline, input)) {
        if (offsets.has(output)) start = Math.max(start, settled + most - offsets.get(output)!);
      }
    }
  }
  return new Map(timed.map((input) => [input, start + offsetOf(input)]));
}
