import { mkdtempSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";

interface Site {
  /** MaxArraySize by cluster; `local` is the default one. */
  readonly arraySizes?: Record<string, number>;
  /** What sbatch says to an array of more than `mostTasks`. */
  readonly refusal?: string;
  readonly mostTasks?: number;
}

/**
 * Slurm's programs as scripts, for what needs an accounting database. Its sbatch runs the tasks before it returns.
 * `path` is a whole PATH, so that no real program can be reached.
 */
export function mockSite(parent: string, { arraySizes = { local: 1001 }, refusal = "", mostTasks = 1000 }: Site) {
  const path = mkdtempSync(join(parent, "site-"));
  const log = join(path, "calls");
  const programs = {
    scontrol: `case $cluster in
      ${Object.entries(arraySizes)
        .map(([name, size]) => `${name}) echo "MaxArraySize            = ${size}" ;;`)
        .join("\n")}
      *) exit 1 ;; esac`,
    sbatch: `[ "$last" -lt ${mostTasks} ] || { echo "${refusal}" >&2; exit 1; }
      while [ "\${1#--}" != "$1" ]; do shift; done
      while [ "$last" -ge 0 ]; do SLURM_ARRAY_TASK_ID=$last /bin/sh "$@"; last=$((last - 1)); done
      cluster=\${SBATCH_CLUSTERS:-$cluster}
      if [ "$cluster" = local ]; then echo 7; else echo "7;\${cluster##*,}"; fi`,
    squeue: "",
    scancel: "",
  };
  for (const [name, body] of Object.entries(programs)) {
    const script = `#!/bin/sh
      echo "${name} $*" >> "${log}"
      cluster=\${SLURM_CLUSTERS:-local}
      for word; do
        case $word in
          --cluster=* | --clusters=*) cluster=\${word#*=} ;;
          --array=*) last=\${word#*0-}; last=\${last%\\%*} ;;
        esac
      done
      ${body}\n`;
    writeFileSync(join(path, name), script, { mode: 0o755 });
  }
  const calls = () => readFileSync(log, "utf8");
  return { path, calls, arrays: () => [...calls().matchAll(/--array=(\S+)/g)].map(([, indexes]) => indexes) };
}
