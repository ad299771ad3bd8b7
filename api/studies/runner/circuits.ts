/** Users' modules in a study. Its plain data names them by labels, and holds a hash of what they build. */
import { resolve } from "node:path";
import type { CardModules } from "../../../rtl-model/engines/modules/card-modules.js";
import type { Design } from "../../../rtl-model/spec/design/design.js";
import {
  checkedReplace,
  loadModule,
  type ModuleSource,
  modulesOf,
  type ReplaceOption,
  splitSource,
} from "../../inputs/modules/replace.js";
import { savesResults, type StudyOptions } from "./options.js";
import { StudyError } from "./study.js";

/** The label of what stands in for each stock module. */
export type Labels = Readonly<Record<string, string>>;

export interface LabelledCircuit {
  readonly replace?: Labels;
  /** Only where results are saved. */
  readonly circuit?: string;
}

/** Gives each module a label: its file as the user wrote it, or its own name. */
export class Labeller {
  private readonly labels = new Map<ModuleSource, string>();

  labelOf(source: ModuleSource): string {
    if (!this.labels.has(source)) {
      const name = typeof source === "string" ? source : source.name;
      // A module may be called what a sweep calls the stock one.
      const taken = ["stock", "default", ...this.labels.values()];
      let label = name;
      for (let copy = 2; taken.includes(label); copy++) label = `${name} (${copy})`;
      this.labels.set(source, label);
    }
    return this.labels.get(source)!;
  }

  labelsOf(replace: ReplaceOption = {}): Labels {
    return Object.fromEntries(Object.entries(replace).map(([name, source]) => [name, this.labelOf(source)]));
  }

  /** By label, with paths that hold in any working folder. */
  get sources(): ReplaceOption {
    const anchored = (text: string): string => {
      const { file, exportName } = splitSource(text);
      return exportName === undefined ? resolve(file) : `${resolve(file)}#${exportName}`;
    };
    return Object.fromEntries(
      [...this.labels].map(([source, label]) => [label, typeof source === "string" ? anchored(source) : source]),
    );
  }
}

/** Runs each file once. */
export class Circuits {
  private readonly definitions = new Map<string, ReturnType<typeof loadModule>>();
  private readonly sets = new Map<string, Promise<ReplaceOption | undefined>>();

  constructor(readonly sources: ReplaceOption = {}) {}

  /** Refuses at once a file that cannot be loaded. */
  async loadAll(): Promise<void> {
    for (const label of Object.keys(this.sources)) await this.definitionOf(label);
  }

  replaceFor(labels: Labels = {}): Promise<ReplaceOption | undefined> {
    const key = JSON.stringify(labels);
    const load = async (): Promise<ReplaceOption | undefined> => {
      const replace: Record<string, ModuleSource> = {};
      for (const [name, label] of Object.entries(labels)) replace[name] = await this.definitionOf(label);
      return checkedReplace(replace);
    };
    if (!this.sets.has(key)) this.sets.set(key, load());
    return this.sets.get(key)!;
  }

  async modulesFor(labels: Labels | undefined): Promise<CardModules> {
    return modulesOf(await this.replaceFor(labels));
  }

  /** What an item carries as `circuit`. */
  async hashOf(design: Design, labels: Labels | undefined, options: StudyOptions): Promise<string | undefined> {
    return labels && savesResults(options) ? (await this.modulesFor(labels)).fingerprint(design) : undefined;
  }

  /** For a worker. Its files may have been edited since the study began, and results of two circuits must not mix. */
  async checked(design: Design, { replace, circuit }: LabelledCircuit): Promise<ReplaceOption | undefined> {
    if (circuit !== undefined && (await this.modulesFor(replace)).fingerprint(design) !== circuit) {
      throw new StudyError(`the circuit of ${Object.values(replace!).join(", ")} has changed since the work began`);
    }
    return this.replaceFor(replace);
  }

  private definitionOf(label: string): ReturnType<typeof loadModule> {
    if (!this.definitions.has(label)) this.definitions.set(label, loadModule(this.sources[label]));
    return this.definitions.get(label)!;
  }
}
