import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { scratchFolder } from "../../../cli/test-support/sbm.js";
import { loadProblem, type LoadOptions } from "../load-problem.js";

/** Gives a function that loads any content as a file named "f". Call it at the top level. */
export function textLoader() {
  const path = join(scratchFolder(), "f");
  return (content: string | Buffer, options?: LoadOptions) => {
    writeFileSync(path, content);
    return loadProblem(path, options);
  };
}
