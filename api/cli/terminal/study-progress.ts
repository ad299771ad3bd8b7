import { fstatSync } from "node:fs";
import { harmlessLines } from "../../../reports/text/harmless.js";
import type { StudyOptions, StudyProgress } from "../../studies/runner/options.js";
import { interruptible } from "./interrupt.js";
import { progressBar } from "./progress-bar.js";

/** How often a log file, which cannot show a bar, gets a line instead. A pipe gets neither. */
const LOG_INTERVAL_MS = 30_000;

type Hooks = Required<Pick<StudyOptions, "onProgress" | "onNotice" | "signal">>;

/** Runs a study with its progress and notices on standard error, until Ctrl-C. `unit` names its items. */
export function withStudyProgress<T>(unit: string, run: (hooks: Hooks) => Promise<T>): Promise<T> {
  const { stderr } = process;
  const isLog = fstatSync(stderr.fd).isFile();
  let bar = progressBar(unit);
  let lastLogged = performance.now();
  const onNotice = (message: string): void => {
    bar.stop();
    stderr.write(`${harmlessLines(message)}\n`);
    bar = progressBar(unit);
  };
  const onProgress = ({ done, total, secondsLeft }: StudyProgress): void => {
    bar.update(done, total);
    if (!isLog || secondsLeft === null || performance.now() - lastLogged < LOG_INTERVAL_MS) return;
    lastLogged = performance.now();
    onNotice(`${done}/${total} ${unit}, ${Math.ceil(secondsLeft)} s left`);
  };
  return interruptible((signal) => run({ onProgress, onNotice, signal }).finally(() => bar.stop()));
}
