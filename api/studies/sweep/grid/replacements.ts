/** The keys `replace.NAME`, whose values are `stock` and the user's modules. */
import type { GridPlace } from "../../../../reports/sweep/result.js";
import { show } from "../../../../rtl-model/support/basics/wording.js";
import { checkChoice } from "../../../../rtl-model/support/checks.js";
import { InputError } from "../../../../rtl-model/support/errors.js";
import { checkedReplace, type ModuleSource } from "../../../inputs/modules/replace.js";
import { Labeller, type Labels } from "../../runner/circuits.js";
import { UNCHANGED } from "../keys.js";
import type { SweepOptions } from "../options.js";

const PREFIX = "replace.";
const STOCK = "stock";

/** The name of the module that a key replaces, if it is such a key. */
export function replacedBy(key: string): string | undefined {
  return key.startsWith(PREFIX) ? key.slice(PREFIX.length) : undefined;
}

function isStock(value: unknown): boolean {
  return value === STOCK || value === UNCHANGED;
}

/** Every module of a sweep, under the label by which its points name it. */
export class SweptModules {
  readonly labeller = new Labeller();
  readonly everywhere: Labels;

  constructor({ replace }: Pick<SweepOptions, "replace">) {
    this.everywhere = this.labeller.labelsOf(checkedReplace(replace));
  }

  /** The values of a key `replace.NAME` as labels. */
  axis(key: string, values: readonly unknown[]): string[] {
    if (Object.hasOwn(this.everywhere, replacedBy(key)!)) {
      throw new InputError(`${key} is both set and varied; keep one`);
    }
    return values.map((value) => {
      if (isStock(value)) return STOCK;
      const isSource =
        typeof value === "string" ? value !== "" : typeof (value as { body?: unknown })?.body === "function";
      if (isSource) return this.labeller.labelOf(value as ModuleSource);
      throw new InputError(`${key} takes ${STOCK}, a file or a module, not ${show(value)}`);
    });
  }

  /** Undefined at a point with only stock modules. */
  at({ settings }: GridPlace): Labels | undefined {
    const varied = Object.entries(settings).flatMap(([key, label]) =>
      replacedBy(key) && label !== STOCK ? [[replacedBy(key), label]] : [],
    );
    const labels = { ...this.everywhere, ...Object.fromEntries(varied) };
    return Object.keys(labels).length > 0 ? labels : undefined;
  }

  /** A misspelt name is a slip, and refused. A module that some designs lack only makes their points impossible. */
  async checkNames(keys: readonly string[]): Promise<void> {
    const names = [...Object.keys(this.everywhere), ...keys.flatMap((key) => replacedBy(key) ?? [])];
    if (names.length === 0) return;
    const { STOCK_MODULES } = await import("../../../../rtl-model/circuit/index.js");
    for (const name of names) checkChoice("module", name, Object.keys(STOCK_MODULES));
  }
}
