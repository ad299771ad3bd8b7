/** The card's modules, some of them perhaps the user's, and what every engine needs to know of them. */
import { createHash } from "node:crypto";
import { SbmCard } from "../../circuit/card/sbm-card.js";
import { cardTimingOf, doubtOfTiming } from "../../circuit/core/timing.js";
import type { Design } from "../../spec/design/design.js";
import type { CardTiming } from "../../spec/design/timing.js";
import { SbmError } from "../../support/errors.js";
import { elaborate, type ModuleDefinition, type Replacements } from "../../toolchain/hdl/index.js";
import { Library } from "../../toolchain/hdl/library.js";
import { withoutSourceLines } from "../../toolchain/hdl/source-line.js";
import type { Doubt } from "../../toolchain/latency/arrival.js";
import { describeBlackBox, explainBlackBox, refuseBlackBoxesAmong } from "../../toolchain/netlist/black-boxes.js";
import { outlineFingerprint } from "../../toolchain/netlist/fingerprint.js";
import { type Scope, scopesOf } from "../../toolchain/netlist/netlist.js";
import type { Outline } from "../../toolchain/netlist/outline.js";

const sets = new WeakMap<Replacements, CardModules>();
const NONE: Replacements = {};

export class CardModules {
  readonly library: Library;
  readonly isStock: boolean;
  private latest: { readonly key: string; readonly scopes: readonly Scope[] } | undefined;

  /** The same object for the same `replace`, which must not change. */
  static of(replace: Replacements = NONE): CardModules {
    if (!sets.has(replace)) sets.set(replace, new CardModules(replace));
    return sets.get(replace)!;
  }

  private constructor(readonly replace: Replacements) {
    this.library = new Library(replace);
    this.isStock = Object.keys(replace).length === 0;
  }

  /** The instances that are the user's. The whole card is elaborated for this, so it refuses what `rtl` would. */
  replaced(design: Design): readonly Scope[] {
    return this.scopes(design).filter(({ replaces }) => replaces);
  }

  /** Each with its place. */
  blackBoxes(design: Design): string[] {
    return [
      ...new Set(
        this.scopes(design)
          .filter(({ external }) => external?.isBlackBox)
          .map(describeBlackBox),
      ),
    ];
  }

  /** `taker` completes "… needs its inside". */
  refuseBlackBoxes(design: Design, taker: string): void {
    refuseBlackBoxesAmong(this.scopes(design), taker);
  }

  /** What a result must say, since resources and the clock cannot be worked out. */
  leftOut(design: Design): string | undefined {
    const box = this.scopes(design).find(({ external }) => external?.isBlackBox);
    return (
      box && explainBlackBox(box, `resources and the clock are left out; the latency assumes ${design.clockMHz} MHz`)
    );
  }

  hasVerilog(design: Design): boolean {
    return this.scopes(design).some(({ external }) => external);
  }

  private scopes(design: Design): readonly Scope[] {
    if (this.isStock) return [];
    const key = JSON.stringify(design);
    if (this.latest?.key !== key) {
      const netlist = withoutSourceLines(() => elaborate(SbmCard, design, { replace: this.replace }));
      this.latest = { key, scopes: scopesOf(netlist) };
    }
    return this.latest.scopes;
  }

  timing(design: Design): CardTiming {
    return this.checked(design, () => cardTimingOf(this.library, design));
  }

  /** Why `timing` gives no more than lower bounds, if that is so. */
  doubt(design: Design): Doubt | undefined {
    return this.isStock ? undefined : this.checked(design, () => doubtOfTiming(this.library, design));
  }

  outlineOf(definition: ModuleDefinition<Design>, design: Design): Outline {
    return this.checked(design, () => this.library.outlineOf(definition, design));
  }

  /** Of what the user's modules build in this design, whatever their files and comments say. */
  fingerprint(design: Design): string {
    const ofUsers = ({ sockets }: Outline): string[] =>
      sockets.flatMap(({ replaces, outline }) =>
        replaces ? `${replaces} ${outlineFingerprint(outline)}` : ofUsers(outline),
      );
    try {
      return createHash("sha256")
        .update([...new Set(ofUsers(this.library.outlineOf(SbmCard, design)))].join())
        .digest("hex");
    } catch (error) {
      if (error instanceof SbmError) return "cannot be built";
      throw error;
    }
  }

  /** Only users' modules can give errors, so only they are worth the time that source lines take. */
  checked<T>(design: Design, build: () => T): T {
    if (this.isStock) return withoutSourceLines(build);
    this.replaced(design);
    return build();
  }
}
