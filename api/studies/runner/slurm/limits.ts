/** A site's limits on the size of a job array. */
import { InputError } from "../../../../rtl-model/support/errors.js";
import { configuration } from "./commands.js";

/** Slurm's default, for a cluster that does not tell. */
const DEFAULT_MAX_ARRAY_SIZE = 1001;

/** How many tasks one array may have, on whichever cluster sbatch chooses when it is given these words. */
export async function largestArray(sbatchWords: readonly string[]): Promise<number> {
  const limits = await Promise.all(clustersOf(sbatchWords).map(largestArrayOn));
  if (!limits.some(Boolean)) throw new InputError("this cluster allows no job arrays (MaxArraySize is 0)");
  return Math.min(...limits.filter(Boolean));
}

/** Undefined stands for the local cluster. */
function clustersOf(sbatchWords: readonly string[]): (string | undefined)[] {
  const option = sbatchWords.flatMap((word) => /^--clusters?=(.*)$/s.exec(word)?.[1] ?? []).at(-1);
  const { SBATCH_CLUSTERS, SLURM_CLUSTERS } = process.env;
  const names = (option ?? [SBATCH_CLUSTERS, SLURM_CLUSTERS].join()).split(",").filter(Boolean);
  return names.length > 0 ? [...new Set(names)] : [undefined];
}

async function largestArrayOn(cluster: string | undefined): Promise<number> {
  // scontrol speaks to one cluster at a time.
  const settings = cluster === "all" ? "" : await configuration(cluster);
  const limits = [...settings.matchAll(/(?:^MaxArraySize *= *|max_array_tasks=)(\d+)/gm)].map(([, most]) =>
    Number(most),
  );
  return limits.length > 0 ? Math.min(...limits) : DEFAULT_MAX_ARRAY_SIZE;
}

/** The limit behind sbatch's refusal, if it is one that fewer tasks may meet. */
export function limitIn(refusal: string): "MaxArraySize" | "MaxSubmitJobs" | undefined {
  if (/invalid job array specification/i.test(refusal)) return "MaxArraySize";
  if (/(Max|Grp)SubmitJob/.test(refusal)) return "MaxSubmitJobs";
  // This sentence covers time and size limits too, which a reason such as QOSMaxWallDurationPerJobLimit then names.
  return /job submit limit/.test(refusal) && !/\b(QOS|Assoc|Max)[A-Z]/.test(refusal) ? "MaxSubmitJobs" : undefined;
}
