/** The commands that make a sweep or a search again, and one of its points alone. */
import { ALGORITHM_PARAMETER_NAMES } from "../../rtl-model/spec/design/algorithms.js";
import type { DesignSettings } from "../../rtl-model/spec/design/design.js";
import { createHostProfile, type HostProfile } from "../../rtl-model/spec/design/host-profile.js";
import { shownDevice, shownPath } from "../command/paths.js";
import { type Command, type Input, type Recipe, type Replacements, rerun } from "../command/rerun.js";
import { NOT_RECORDED } from "../command/request.js";
import { hostSettingsOf } from "../command/settings.js";
import { assignments } from "../command/shell.js";
import { type StudyRequest, UNCHANGED } from "./request.js";
import type { PointCost, PointSetup, SweepPoint, SweepResult, SweepValue } from "./result.js";

/** A list of more whole numbers than this, evenly spaced, is written as a range. */
const LONGEST_LIST = 4;

/** A key's value, or its file's path from the working folder. */
export function withShownPath(key: string, value: SweepValue): SweepValue {
  if (typeof value !== "string") return value;
  // Designs and devices alike are told from names by a dot or a slash.
  return key === "design" || key === "device" ? shownDevice(value) : shownPath(value);
}

/** As `--vary` takes them. */
export function valuesText(values: readonly SweepValue[]): string {
  const [first, second] = values as number[];
  const step = second - first;
  const isRange = values.every((value, place) => Number.isSafeInteger(value) && value === first + place * step);
  if (!isRange || step === 0 || values.length <= LONGEST_LIST) return values.map(String).join(",");
  return `${first}:${values.at(-1)}${step === 1 ? "" : `:${step}`}`;
}

function definedIn(options: object): Record<string, unknown> {
  return Object.fromEntries(Object.entries(options).filter(([, value]) => value !== undefined));
}

function modulesOf(labels: PointSetup["replace"] = {}, inMemory: readonly string[] = []): Replacements {
  return Object.fromEntries(
    Object.entries(labels).map(([name, label]) => [name, inMemory.includes(label) ? {} : label]),
  );
}

/** All that a sweep and a search share. A command may not set a key that it varies, though a call's base may hold one. */
export function studyRecipe(request: StudyRequest | undefined, input: Input | undefined, own: object): Recipe {
  if (!request) return { obstacles: [NOT_RECORDED] };
  const { vary, design, set, host, replace, inMemory = [], tune, intervalMs, penalty, ...others } = request;
  const obstacles: (string | false)[] = [];
  const unvaried = (settings: object): Record<string, unknown> => {
    const entries = Object.entries(definedIn(settings)).filter(([key]) => key !== "version");
    const lost = entries.find(([key]) => vary[key]?.includes(UNCHANGED));
    obstacles.push(lost !== undefined && `${lost[0]} is varied from a base that no option can give`);
    const kept = entries.filter(([key]) => !vary[key]);
    return Object.fromEntries(kept.map(([key, value]) => [key, withShownPath(key, value as SweepValue)]));
  };
  const base: DesignSettings = typeof design === "object" ? design : {};
  const hostSettings = hostSettingsIn(host, "host" in vary);
  const axes = Object.entries(vary).map(
    ([key, values]) => [key, values.map((one) => withShownPath(key, one))] as const,
  );
  const options = {
    vary: axes.map(([key, values]) => `${key}=${valuesText(values)}`),
    design: typeof design === "string" ? withShownPath("design", design) : undefined,
    set: assignments(unvaried({ ...base, ...set })),
    host: hostSettings?.preset === "d5005" ? undefined : hostSettings?.preset,
    hostSet: assignments(unvaried(hostSettings?.changes ?? {})),
    penalty: unvaried({ penalty: penalty ?? input?.options.penalty }).penalty,
    ...{ ...others, interval: intervalMs, ...tuneOptions(tune), ...own },
  };
  const texts = axes.flatMap(([, values]) => values.filter((value) => typeof value === "string"));
  const hasComma = texts.find((text) => text.includes(",") || text !== text.trim());
  const changesWidths = (base.xBits ?? base.jBits) !== undefined && (vary.format ?? set?.format) !== undefined;
  obstacles.push(
    !hostSettings && "the host mixes the assumptions of several profiles",
    changesWidths && "the format changes on a base design in memory",
    hasComma !== undefined && `--vary cannot spell "${hasComma}"`,
    ...texts.map((text) => inMemory.includes(text) && `${text} is a module in memory`),
  );
  return { replace: modulesOf(replace, inMemory), options, obstacles };
}

/** Where the host is varied, settings change each of its presets. */
function hostSettingsIn(
  host: StudyRequest["host"],
  isVaried: boolean,
): { readonly preset?: string; readonly changes: Partial<HostProfile> } | undefined {
  return isVaried ? { changes: typeof host === "object" ? host : {} } : hostSettingsOf(createHostProfile(host));
}

function tuneOptions(tune: StudyRequest["tune"]): object {
  return typeof tune === "number" ? { tuneTrials: tune } : { tune: tune || undefined };
}

export function sweepCommand({ request, where, problem, target }: SweepResult, input: Input | undefined): Command {
  const own = { where, target: target?.source === "given" ? target.value : undefined };
  return rerun("sweep", { ...(problem && { input }), ...studyRecipe(request, problem ? input : undefined, own) });
}

type Machine = Pick<PointSetup, "design" | "host" | "replace">;

function machineOf({ design, host, replace }: Machine, request: StudyRequest | undefined): Recipe {
  return { design, host: createHostProfile(host), replace: modulesOf(replace, request?.inMemory) };
}

/** With the stream, if the point has one. */
export function estimateCommand(
  point: Machine & Pick<PointSetup, "size" | "edges" | "parameters"> & Pick<PointCost, "throughput">,
  request: StudyRequest | undefined,
): Command {
  const { size, edges, parameters, throughput } = point;
  const { toggleRate, changes, intervalMs, rate, keepJ } = request ?? {};
  const stream = throughput && { jobs: throughput.jobs, changes, interval: intervalMs, rate, keepJ };
  return rerun("estimate", {
    ...machineOf(point, request),
    options: { size, edges, runs: parameters.runs, steps: parameters.steps, toggleRate, ...stream },
    obstacles: [throughput && !request && NOT_RECORDED],
  });
}

export function solveRecipe(
  machine: Machine,
  job: object,
  request: StudyRequest | undefined,
  input: Input | undefined,
): Recipe {
  const options = { ...definedIn({ penalty: request?.penalty }), ...definedIn(job), toggleRate: request?.toggleRate };
  return { ...machineOf(machine, request), input, options };
}

/** A tuned point holds what tuning chose. Its latency pays for the trials, so they are made again, from what was given. */
function jobOf({ parameters, settings }: SweepPoint, request: StudyRequest | undefined): object {
  if (!parameters.tune) return { ...parameters, auto: undefined };
  const given = (key: string): unknown =>
    (settings[key] ?? UNCHANGED) === UNCHANGED ? request?.[key as keyof StudyRequest] : settings[key];
  const held = Object.fromEntries(
    ["dt", "eta", "penalty", ...ALGORITHM_PARAMETER_NAMES].map((key) => [key, given(key)]),
  );
  return { ...parameters, ...held, tune: undefined, ...tuneOptions(request?.tune) };
}

/** `solve` for a point with a problem, and `estimate` for one without, or with a stream. */
export function pointCommands(point: SweepPoint, { request, problem }: SweepResult, input?: Input): Command[] {
  if (!problem) return [estimateCommand(point, request)];
  const engine = point.fallback === undefined ? (request?.engine ?? "fast") : "rtl";
  const recipe = solveRecipe(point, { ...jobOf(point, request), engine }, request, input);
  const solving = rerun("solve", { ...recipe, obstacles: [!request && NOT_RECORDED] });
  return point.throughput ? [solving, estimateCommand(point, request)] : [solving];
}
