import { existsSync } from "node:fs";
import { afterEach, expect, test, vi } from "vitest";
import { HEXAGON, runSbm, scratchFolder } from "../../../cli/test-support/sbm.js";
import { mockSite } from "../test-support/mock-site.js";
import { runStudy, testStudy } from "../test-support/studies.js";
import { largestArray } from "./limits.js";

const scratch = scratchFolder({ "hexagon.clq": HEXAGON });
const executor = "slurm";
const POLICY =
  "sbatch: error: Batch job submission failed: Job violates accounting/QOS policy (job submit limit, user's size and/or time limits)";
const refusalFor = (reason: string) => `sbatch: error: ${reason}\n${POLICY}`;

function useSite(settings: Parameters<typeof mockSite>[1]) {
  const site = mockSite(scratch, settings);
  vi.stubEnv("PATH", site.path);
  return site;
}
afterEach(() => void vi.unstubAllEnvs());

test.for([
  refusalFor("QOSMaxSubmitJobPerUserLimit"),
  refusalFor("AssocGrpSubmitJobsLimit"),
  POLICY,
  "sbatch: error: Batch job submission failed: Invalid job array specification",
])("the default array is halved until the site takes it: %s", async (refusal) => {
  const site = useSite({ refusal, mostTasks: 2 });
  const { study, checkpoint, expected, attempts } = testStudy(scratch, 9);
  const notices: string[] = [];
  expect(await runStudy(study, { executor, checkpoint, onNotice: (line) => notices.push(line) })).toEqual(expected);
  expect([site.arrays(), attempts()]).toEqual([["0-8", "0-3", "0-1"], study.items]);
  expect(notices[0]).toMatch(/does not allow 9 tasks.*--slurm-tasks/);
  expect(existsSync(`${checkpoint}.slurm`)).toBe(false);
});

test("a full queue is refused with advice, and a time limit is not taken for one", async () => {
  const { study, checkpoint } = testStudy(scratch, 2);
  const full = useSite({ refusal: refusalFor("AssocMaxSubmitJobLimit"), mostTasks: 0 });
  await expect(runStudy(study, { executor, checkpoint })).rejects.toThrow(/AssocMax.*--slurm-tasks 1.*other jobs/s);
  expect(full.arrays()).toEqual(["0-1", "0-0"]);
  const strict = useSite({ refusal: refusalFor("QOSMaxWallDurationPerJobLimit"), mostTasks: 0 });
  await expect(runStudy(study, { executor, checkpoint })).rejects.toThrow(/WallDuration.*time limits\)$/s);
  expect(strict.arrays()).toEqual(["0-1"]);
});

test("a number of tasks that the user chose is not lowered, and the refusal names its flag", async () => {
  const site = mockSite(scratch, { refusal: refusalFor("QOSMaxSubmitJobPerUserLimit"), mostTasks: 2 });
  const words = "sweep hexagon.clq --design tiny --vary seed=1:4 --executor slurm --slurm-tasks 3 --slurm-throttle 2";
  expect(await runSbm(scratch, words.split(" "), { PATH: site.path })).toMatchObject({
    status: 2,
    stderr: expect.stringMatching(/QOSMaxSubmitJobPerUserLimit.*Lower --slurm-tasks/s),
  });
  expect(site.arrays()).toEqual(["0-2%2"]);
});

const arraySizes = { local: 50, small: 2, large: 5000, closed: 0 };

test.for([
  [[], {}, 50],
  [["--clusters=large"], {}, 5000],
  [["--clusters=large", "--cluster=small"], {}, 2],
  [["--clusters=large,small,closed"], {}, 2],
  [["--cluster-constraint=small"], {}, 50],
  [["--clusters=all"], {}, 1001],
  [[], { SBATCH_CLUSTERS: "small" }, 2],
  [[], { SLURM_CLUSTERS: "large,small" }, 2],
  [["--clusters=large"], { SBATCH_CLUSTERS: "small" }, 5000],
] as const)("MaxArraySize is that of the clusters named by %j and %j", async ([words, env, size]) => {
  useSite({ arraySizes });
  for (const [name, value] of Object.entries(env)) vi.stubEnv(name, value);
  expect(await largestArray(words)).toBe(size);
});

test("an array for another cluster is sized for it and followed there", async () => {
  const site = useSite({ arraySizes });
  const { study, checkpoint, expected } = testStudy(scratch, 3);
  const on = (cluster: string) => runStudy(study, { executor, checkpoint, slurm: { sbatch: [`clusters=${cluster}`] } });
  await expect(on("closed")).rejects.toThrow("allows no job arrays");
  expect(await on("small")).toEqual(expected);
  expect([site.arrays(), site.calls()]).toEqual([["0-1"], expect.stringContaining("squeue --clusters=small")]);
});
