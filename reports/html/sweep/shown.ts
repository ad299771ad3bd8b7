/** What the pages of a sweep and a search make of users' settings: no absolute path, and no bare null. */
import { resolve } from "node:path";
import { withShownPaths } from "../../command/paths.js";
import { valuesText, withShownPath } from "../../sweep/commands.js";
import type { StudyRequest } from "../../sweep/request.js";
import type { GridPlace, PointCost, PointSetup, SweepValue } from "../../sweep/result.js";

type Settings = GridPlace["settings"];
type Point = Pick<PointSetup, "design" | "replace"> & Pick<PointCost, "flags"> & { readonly settings: Settings };

/** More values than this are not listed among the settings that points share. */
const MOST_LISTED = 6;

function shownValue(key: string, value: SweepValue): Exclude<SweepValue, null> {
  return withShownPath(key, value) ?? (key.endsWith("GBps") ? "unlimited" : "none");
}

export function shownSettings(settings: Settings): Settings {
  return Object.fromEntries(Object.entries(settings).map(([key, value]) => [key, shownValue(key, value)]));
}

export function shownAxes(axes: Readonly<Record<string, readonly SweepValue[]>>): Record<string, string> {
  const text = (key: string): string => valuesText(axes[key].map((value) => shownValue(key, value)));
  return Object.fromEntries(Object.keys(axes).map((key) => [key, text(key).replaceAll(",", ", ")]));
}

/** Rewrites sentences that may name the study's designs, devices and modules, or say that a key is null. */
export function proseOf(request: StudyRequest | undefined, points: readonly Point[]): (text: string) => string {
  const named = [
    ...[request?.design, request?.set?.device, ...Object.values({ ...request?.vary, ...request?.replace }).flat()],
    ...points.flatMap(({ design, replace = {} }) => [design.device, ...Object.values(replace)]),
  ];
  const texts = [...new Set(named)].filter((name) => typeof name === "string");
  const files = texts.map((name) => resolve(name.replace(/#\w+$/, "")));
  return (text) => withShownPaths(text, files).replace(/(\w+)=null\b/g, (_, key) => `${key}=${shownValue(key, null)}`);
}

/** Its commands still work, since they are run in the folder that the paths now start from. */
export function shownPoint<Shown extends Point>(point: Shown, prose: (text: string) => string): Shown {
  const { settings, design, replace, flags } = point;
  return {
    ...point,
    settings: shownSettings(settings),
    design: { ...design, device: withShownPath("device", design.device) },
    ...(replace && { replace: shownSettings(replace) }),
    flags: flags.map(prose),
  };
}

/** Each key's value, or its values if they differ. */
export function settingsOfAll(all: readonly object[]): Record<string, string> {
  const values = new Map<string, Set<string>>();
  for (const [key, value] of all.flatMap(Object.entries)) {
    if (!values.has(key)) values.set(key, new Set());
    values.get(key)!.add(String(shownValue(key, value ?? null)));
  }
  const text = (some: Set<string>): string => (some.size > MOST_LISTED ? `${some.size} values` : [...some].join(", "));
  return Object.fromEntries([...values].map(([key, some]) => [key, text(some)]));
}

export function streamSettings(point?: Pick<PointCost, "throughput">, request?: StudyRequest): object | undefined {
  const { changes, intervalMs, rate, keepJ } = request ?? {};
  return point?.throughput && { jobs: point.throughput.jobs, changes, intervalMs, rate, keepJ };
}
