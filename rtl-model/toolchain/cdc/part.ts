/** What the crossing parts share. */
import { checkOptionKeys } from "../../support/checks.js";
import { requireWhole } from "../../support/numbers/types.js";
import { ElaborationError, withAuthorsLine } from "../hdl/errors.js";
import { defineModule, type ModuleBuilder, type ModuleDefinition, type Ports } from "../hdl/index.js";
import { atLine, callerLine } from "../hdl/source-line.js";

const MAX_STAGES = 16;

/** A module that refuses unknown parameters, and whose errors and signals bear the line that places it. */
export function definePart<Parameters, P extends Ports>(
  name: string,
  keys: readonly string[],
  body: (m: ModuleBuilder, parameters: NonNullable<Parameters>) => P,
): ModuleDefinition<Parameters, P> {
  return defineModule(name, (m, parameters: Parameters) =>
    atLine(callerLine(), () => {
      const given = (parameters ?? {}) as NonNullable<Parameters>;
      checkOptionKeys(name, given, keys, ElaborationError);
      return body(m, given);
    }),
  );
}

/** One flip-flop would leave a metastable value no time to settle. */
export function checkedStages(stages = 2): number {
  withAuthorsLine(() => requireWhole("the stages of a synchroniser", stages, 2, MAX_STAGES));
  return stages;
}
