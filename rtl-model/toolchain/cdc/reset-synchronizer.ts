import { bit, type Signal } from "../hdl/index.js";
import { checkedStages, definePart } from "./part.js";

export interface ResetSynchronizerParameters {
  /** Default 2. */
  readonly stages?: number;
  /** Of both ports. Default false. */
  readonly activeLow?: boolean;
}

/** `reset_o` is active at once with `reset_i`, and from power-up. It is released `stages` edges of its own clock later. */
export const ResetSynchronizer = definePart<ResetSynchronizerParameters | undefined, { reset_o: Signal }>(
  "reset_synchronizer",
  ["stages", "activeLow"],
  (m, { stages, activeLow = false }) => {
    const asyncReset = m.crossing("reset_cdc", m.input("reset_i", bit));

    let value = m.constant(bit, activeLow);
    for (let k = 0; k < checkedStages(stages); k++) {
      value = m.register(`stage${k}_q`, value, { asyncReset, activeLow, init: !activeLow });
    }
    return { reset_o: m.output("reset_o", value) };
  },
);
