/** What a resource count yields, as plain data. docs/reference/resources.md and docs/reference/clock.md give the method. */
import { checkCount } from "../../support/checks.js";
import type { Power } from "./devices/schema.js";

export const RESOURCE_KEYS = ["dsp", "ramBlocks", "logic", "registers"] as const;

/** How many of the worst paths a report lists. */
export const PATHS = { usual: 5, most: 1000 };

export function checkPathCount(paths: number | undefined): void {
  if (paths !== undefined) checkCount("the number of paths", paths, 1, PATHS.most);
}

/** `logic` is in the device's own unit, ALMs or LUTs. */
export type Resources = Record<(typeof RESOURCE_KEYS)[number], number>;

interface DeviceSummary {
  readonly name: string;
  readonly title: string;
  /** What the device calls each resource, such as "M20K" or "ALM". */
  readonly units: Record<keyof Resources, string>;
  readonly capacity: Resources;
  /** Taken by the board's shell before the circuit is placed. */
  readonly shell: Resources;
}

export interface RamUse {
  readonly name: string;
  readonly used: number;
  /** The device's blocks of this kind, less the shell's. */
  readonly available: number;
}

/** One of several clocks, judged by its own paths. */
export interface DomainSummary {
  readonly name: string;
  readonly askedMHz: number;
  readonly delayNs: number;
  readonly slackNs: number;
  readonly plausibleMHz: number;
  readonly rangeMHz: [low: number, high: number];
  /** Whether it can be set apart from the main clock, which it then does not limit. */
  readonly independent: boolean;
  /** In a report, its own worst paths. */
  readonly paths?: TimedPath[];
}

/** What a full device does to a circuit. */
export interface Routing {
  /** The share of the fullest of logic, RAM and DSP, with the shell; at most 1. */
  readonly fullness: number;
  /** The factor by which every path is slower than on an empty device. */
  readonly slowdown: number;
  /** It fits, and leaves a router room. */
  readonly routable: boolean;
  /** A sentence, if it fits and yet is too full to route. */
  readonly warning: string | null;
}

/** Frequencies are the main clock's. */
export interface ClockSummary {
  readonly askedMHz: number;
  /** Of the longest register-to-register path on the clock that limits. */
  readonly delayNs: number;
  /** That clock's period less that path. */
  readonly slackNs: number;
  readonly plausibleMHz: number;
  /** Where a build may close, by the scatter of built designs. */
  readonly rangeMHz: [low: number, high: number];
  readonly basis: "assumed";
  /** A sentence, if a clock asked for is above the plausible one. */
  readonly warning: string | null;
  readonly routing: Routing;
  /** These two are there only with a clock beside the main one. The name of the clock whose path takes most of its period. */
  readonly limitedBy?: string;
  /** Each clock that drives anything, that one first and the independent ones last. */
  readonly domains?: DomainSummary[];
}

export interface ResourceSummary {
  /** The circuit alone, without the shell. */
  readonly resources: Resources;
  readonly basis: "derived";
  readonly device: DeviceSummary;
  /** (circuit + shell) / capacity. Where a device has two kinds of RAM block, that of the fuller kind. */
  readonly share: Resources;
  readonly ramKinds: RamUse[];
  readonly fits: boolean;
  /** A sentence for each resource that runs out, and for a link that is faster than the device's. */
  readonly reasons: string[];
  readonly clock: ClockSummary;
}

export interface ModuleResources {
  /** The first instance's name. */
  readonly name: string;
  readonly moduleName: string;
  /** Like instances under one parent, folded into this entry. */
  readonly instances: number;
  /** Of all the instances that the entry stands for, with all below them. */
  readonly resources: Resources;
  readonly children: ModuleResources[];
}

/** Siblings are alike if they are of one module and their names differ only in digits. */
export function kinshipOf({ moduleName, name }: Pick<ModuleResources, "moduleName" | "name">): string {
  return `${moduleName}.${name.replace(/\d+/g, "")}`;
}

/** What a circuit's energy follows from. `title` and `power` are the device's. */
export interface Inventory {
  readonly title: string;
  readonly power?: Power;
  readonly modules: ModuleResources;
}

export interface PathHop {
  /** The signal's dotted name, or its module's if it has none. */
  readonly signal: string;
  readonly what: string;
  /** The author's `file:line`. */
  readonly source: string;
  /** The hops' delays sum to the path's. */
  readonly delayNs: number;
}

/** The worst path to an endpoint. Frequencies are those of its own clock. */
interface PathFigures {
  /** The endpoint's dotted name, and its `file:line`. */
  readonly to: string;
  readonly source: string;
  /** The name of the clock on which it ends. */
  readonly domain: string;
  readonly delayNs: number;
  readonly slackNs: number;
  readonly plausibleMHz: number;
}

export interface TimedPath extends PathFigures {
  readonly from: string;
  /** Like endpoints, in this and like instances, of which it is the worst. */
  readonly copies: number;
  readonly hops: PathHop[];
}

/** The worst path on one clock that ends in a module or below it. */
export interface ModuleTiming extends PathFigures {
  /** The first instance's dotted name. */
  readonly name: string;
  readonly moduleName: string;
  /** 0 for the top module. */
  readonly depth: number;
  /** Like instances under one parent, folded into this entry. */
  readonly instances: number;
}

interface ClockDetail {
  /** The hops of the path that limits. */
  readonly path: PathHop[];
  /** On the main clock and those tied to it, worst first. */
  readonly paths: TimedPath[];
  /** Each module before those below it. */
  readonly modules: ModuleTiming[];
}

export interface ResourceReport extends ResourceSummary {
  /** The top module. */
  readonly modules: ModuleResources;
  readonly clock: ClockSummary & ClockDetail;
}

export type ClockReport = ResourceReport["clock"];
