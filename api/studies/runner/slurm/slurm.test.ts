import { existsSync, readdirSync, readFileSync, renameSync } from "node:fs";
import { dirname, join } from "node:path";
import { afterEach, beforeEach, expect, test, vi } from "vitest";
import { thoroughTest } from "../../../../testbench/test-support/effort.js";
import { HEXAGON, runSbm, scratchFolder, startSbm } from "../../../cli/test-support/sbm.js";
import { slurmCluster } from "../test-support/cluster.js";
import { runStudy, testStudy, until } from "../test-support/studies.js";

const scratch = scratchFolder({ "hexagon.clq": HEXAGON });
const cluster = slurmCluster("MaxArraySize=3");
const executor = "slurm";

const queue = (...words: string[]) => cluster.run("squeue", "--noheader", "--format=%A", ...words);
const jobIn = (notices: string[]) => /Slurm job (\d+)/.exec(notices.join("\n"))?.[1] as string;

beforeEach((context) => void vi.stubEnv("SLURM_CONF", cluster.env(context).SLURM_CONF));
afterEach(() => void vi.unstubAllEnvs());

test("the cluster listens on loopback only", () => {
  const sockets = cluster.run("ss", "--listening", "--numeric", "--tcp", "--udp", "--processes").split("\n");
  for (const daemon of ["slurmctld", "slurmd"]) {
    const pid = readFileSync(join(dirname(process.env.SLURM_CONF!), `${daemon}.pid`), "utf8").trim();
    const addresses = sockets.filter((line) => line.includes(`pid=${pid},`)).map((line) => line.split(/\s+/)[4]);
    expect(addresses).toEqual([expect.stringMatching(/^127\.\d+\.\d+\.\d+:\d+$/)]);
  }
});

test("an array within MaxArraySize returns every result, whatever the path and options hold", async () => {
  const awkward = `it's a "study" $HOME 100%j; `;
  const { study, folder, checkpoint, expected, attempts } = testStudy(scratch, 8, awkward);
  const notices: string[] = [];
  const slurm = { sbatch: [`comment=${awkward}`, "--cpus-per-task=2"] };
  vi.stubEnv("SQUEUE_PARTITION", "another");
  const results = await runStudy(study, { executor, checkpoint, slurm, onNotice: (line) => notices.push(line) });
  expect(results).toStrictEqual(expected);
  expect(attempts()).toEqual(study.items);
  expect(notices).toContain(`submitted Slurm job ${jobIn(notices)}, an array of 3 tasks`);
  expect(queue("--states=all", `--jobs=${jobIn(notices)}_0`, "--format=%C|%k|")).toBe(`2|${awkward}|`);
  expect(readdirSync(folder)).toEqual(["attempts", "saved"]);
});

test("a failed and a cancelled task are reported, and a resume does only what they left", async () => {
  const { study, checkpoint, expected, mark, unmark, attempts } = testStudy(scratch, 6);
  ["fail-3", "hold-4"].forEach(mark);
  vi.stubEnv("SBATCH_ERROR", join(scratch, "elsewhere.log"));
  vi.stubEnv("SBATCH_INPUT", join(scratch, "absent"));
  const notices: string[] = [];
  const running = runStudy(study, { executor, checkpoint, onNotice: (line) => notices.push(line) }).catch(String);
  await until(() => attempts().includes(4));
  const job = jobIn(notices);
  cluster.run("scancel", `${job}_1`);
  const message = await running;
  expect(message).toContain(`StudyError: 2 of 3 tasks of Slurm job ${job} did not finish`);
  expect(message).toContain(`task ${job}_0: FAILED (OddError: no 3)`);
  expect(message).toContain(`task ${job}_1: CANCELLED`);
  expect(message).toContain("holds 4 of 6 results");

  unmark("fail-3", "hold-4", "attempts");
  expect(await runStudy(study, { executor, checkpoint })).toStrictEqual(expected);
  expect([attempts(), existsSync(`${checkpoint}.slurm`)]).toEqual([[3, 4], false]);
});

thoroughTest("an array cancelled before it starts is reported", async () => {
  const { study, checkpoint } = testStudy(scratch, 2);
  const notices: string[] = [];
  const options = { checkpoint, slurm: { sbatch: ["hold"] }, onNotice: (line: string) => notices.push(line) };
  const running = runStudy(study, { executor, ...options }).catch(String);
  await until(() => notices.some((line) => line.includes("is waiting: JobHeld")));
  cluster.run("scancel", jobIn(notices));
  expect(await running).toMatch(/2 of 2 tasks.*_0: CANCELLED.*_1: CANCELLED/s);
});

thoroughTest("what an array finishes after its submitter is killed is not done again", async () => {
  const { study, checkpoint, expected, start, mark, unmark, attempts } = testStudy(scratch, 2);
  mark("hold-0");
  const { child, ended } = start({ executor, slurm: { tasks: 1 } });
  await until(() => attempts().length === 1);
  child.kill("SIGKILL");
  await ended;
  unmark("hold-0");
  await until(() => queue() === "");
  expect(await runStudy(study, { checkpoint })).toStrictEqual(expected);
  expect(attempts()).toEqual([0, 1]);
});

thoroughTest("a resume waits for such an array while it runs, and submits none of its own", async () => {
  const { study, checkpoint, expected, start, mark, unmark, attempts } = testStudy(scratch, 2);
  mark("hold-1");
  const { child, ended } = start({ executor, slurm: { tasks: 1 } });
  await until(() => attempts().length === 2);
  child.kill("SIGKILL");
  await ended;
  const onNotice = (line: string) => line.startsWith("waiting for Slurm job") && unmark("hold-1");
  expect(await runStudy(study, { executor, checkpoint, onNotice })).toStrictEqual(expected);
  expect([attempts(), existsSync(`${checkpoint}.slurm`)]).toEqual([[0, 1], false]);
});

thoroughTest("a resume waits for such an array's results when the file system shows them late", async () => {
  const { study, checkpoint, expected, start, mark, unmark, attempts } = testStudy(scratch, 1);
  mark("hold-0");
  const { child, ended } = start({ executor });
  await until(() => attempts().length === 1);
  child.kill("SIGKILL");
  await ended;
  unmark("hold-0");
  await until(() => queue() === "");
  const results = join(`${checkpoint}.slurm`, readdirSync(`${checkpoint}.slurm`)[0], "task-0.jsonl");
  renameSync(results, `${checkpoint}.late`);
  // After the first answer from squeue, which says that the array is over.
  const arrival = setTimeout(() => renameSync(`${checkpoint}.late`, results), 3000);
  const resumed = await runStudy(study, { executor, checkpoint }).finally(() => clearTimeout(arrival));
  expect([resumed, attempts()]).toStrictEqual([expected, [0]]);
});

thoroughTest.for([
  [["exclusive"], 4],
  [["exclusive", "cpus-per-task=2"], 2],
  [[], 1],
] as const)(
  "a task submitted with %j uses %i threads, whatever the submitter's own job has",
  async ([sbatch, used]) => {
    const { study, checkpoint, mark, threads } = testStudy(scratch, 4);
    mark("threads");
    vi.stubEnv("SLURM_CPUS_PER_TASK", "3");
    vi.stubEnv("SLURM_CPUS_ON_NODE", "3");
    await runStudy(study, { executor, checkpoint, slurm: { tasks: 1, sbatch } });
    expect(threads()).toBe(used);
  },
);

thoroughTest("a requeued task does only what it had not finished", async () => {
  const { study, checkpoint, expected, mark, unmark, attempts } = testStudy(scratch, 4);
  mark("hold-2");
  const notices: string[] = [];
  const running = runStudy(study, {
    executor,
    checkpoint,
    slurm: { tasks: 1 },
    onNotice: (line) => notices.push(line),
  });
  await until(() => attempts().includes(2));
  cluster.run("scontrol", "requeue", jobIn(notices));
  await until(() => queue("--format=%T") === "PENDING");
  unmark("hold-2");
  // Slurm would hold it back for two minutes. A start within the same second fails to launch.
  cluster.run("scontrol", "update", `JobId=${jobIn(notices)}`, "StartTime=now+2");
  expect(await running).toStrictEqual(expected);
  expect(attempts()).toEqual([0, 1, 2, 2, 3]);
});

thoroughTest("a throttle holds tasks back, which is no cause for a notice", async () => {
  const { study, checkpoint, expected, mark, unmark, attempts } = testStudy(scratch, 2);
  mark("hold-0");
  const notices: string[] = [];
  const slurm = { throttle: 1 };
  const running = runStudy(study, { executor, checkpoint, slurm, onNotice: (line) => notices.push(line) });
  await until(() => attempts().length > 0 && queue("--states=PENDING", "--format=%r") === "JobArrayTaskLimit");
  expect(attempts()).toEqual([0]);
  unmark("hold-0");
  expect([await running, notices.length]).toStrictEqual([expected, 1]);
});

test("sbatch's refusal is passed on", async () => {
  const { study, checkpoint } = testStudy(scratch, 1);
  const running = runStudy(study, { executor, checkpoint, slurm: { sbatch: ["partition=absent"] } });
  await expect(running).rejects.toThrow(/sbatch did not take the job:.*invalid partition/s);
  expect(existsSync(`${checkpoint}.slurm`)).toBe(false);
});

const SWEEP = "sweep hexagon.clq --design tiny --steps 50 --vary pc=2,3,4 --vary seed=1,2 --json".split(" ");

thoroughTest("sbm sweep prints the same on Slurm as here, and leaves nothing behind", async (context) => {
  const before = readdirSync(scratch);
  const onSlurm = await runSbm(scratch, [...SWEEP, "--executor", "slurm", "--slurm-tasks", "2"], cluster.env(context));
  expect(onSlurm).toMatchObject({ status: 0, stderr: expect.stringContaining("an array of 2 tasks") });
  expect(JSON.parse(onSlurm.stdout).points).toHaveLength(4);
  expect(onSlurm.stdout).toBe((await runSbm(scratch, [...SWEEP, "--workers", "1"])).stdout);
  expect(readdirSync(scratch)).toEqual(before);
});

thoroughTest("sbm search, with an array for each round, prints the same on Slurm as here", async (context) => {
  const line = "search hexagon.clq --design tiny --no-default-space --vary pc=2,4 --auto --target 3 --budget 4 --json";
  const onSlurm = await runSbm(scratch, `${line} --executor slurm`.split(" "), cluster.env(context));
  expect([onSlurm.status, onSlurm.stderr.match(/submitted Slurm job/g).length > 1]).toEqual([0, true]);
  expect(onSlurm.stdout).toBe((await runSbm(scratch, `${line} --workers 1`.split(" "))).stdout);
});

test("Ctrl-C cancels the sweep's own array and no other", async (context) => {
  const other = cluster.run("sbatch", "--parsable", "--hold", "--job-name=sbm-sweep", "--wrap=true");
  const { child, ended } = startSbm(scratch, [...SWEEP, "--executor=slurm", "--sbatch=hold"], cluster.env(context));
  await until(() => queue() !== other);
  child.kill("SIGINT");
  expect(await ended).toMatchObject({ signal: "SIGINT", stderr: expect.stringContaining("cancelled Slurm job") });
  expect(queue()).toBe(other);
  cluster.run("scancel", other);
});
