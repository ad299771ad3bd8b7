/** On a simulated clock, which only the watcher's own pauses advance. */
import { afterEach, beforeEach, expect, test, vi } from "vitest";
import { taskStatuses } from "./commands.js";
import { watch } from "./watch.js";

const clock = vi.hoisted(() => ({ seconds: 0 }));
vi.mock("node:timers/promises", () => ({ setTimeout: async (ms: number) => void (clock.seconds += ms / 1000) }));
vi.mock("./commands.js");

beforeEach(() => {
  clock.seconds = 0;
  vi.spyOn(performance, "now").mockImplementation(() => clock.seconds * 1000);
});
afterEach(() => void vi.restoreAllMocks());

/** One task that runs until `endsAt` and then shows as `ending`, if at all. */
async function watchTask(endsAt: number, ending: string | undefined, resultsAt: number) {
  const [asked, looked]: number[][] = [[], []];
  vi.mocked(taskStatuses).mockImplementation(async () => {
    asked.push(clock.seconds);
    const state = clock.seconds < endsAt ? "RUNNING" : ending;
    return new Map(state ? [[0, { state, reason: "None" }]] : []);
  });
  const collect = () => (looked.push(clock.seconds), clock.seconds < resultsAt ? [0] : []);
  await watch({ id: "7", cluster: [] }, { collect });
  return { asked, looked, returnedAt: clock.seconds };
}

test("squeue is asked 7 times in the first 100 s and then twice a minute, while results are read more often", async () => {
  const { asked, looked } = await watchTask(3600, "COMPLETED", 3600);
  expect(asked.filter((time) => time <= 100).map(Math.round)).toEqual([2, 4, 8, 16, 32, 62, 92]);
  expect(asked.filter((time) => time > 100 && time <= 700)).toHaveLength(20);
  expect(looked.filter((time) => time <= 100).length).toBeGreaterThan(40);
});

test("the last result brings the next question forward", async () => {
  expect((await watchTask(33, "COMPLETED", 33)).returnedAt).toBeLessThan(37);
});

test("a long epilog is not asked after at that pace", async () => {
  expect((await watchTask(100, "COMPLETED", 1)).asked.length).toBeLessThan(12);
});

test.for(["COMPLETED", undefined])(
  "late results of a task that ends as %s are awaited, without squeue",
  async (ending) => {
    const { asked, looked } = await watchTask(3, ending, 50);
    expect(asked).toHaveLength(2);
    expect(looked.at(-1)).toBeGreaterThanOrEqual(50);
  },
);

test("results are given up after a minute, and at once if the task failed", async () => {
  expect((await watchTask(3, "FAILED", Infinity)).returnedAt).toBeCloseTo(4, 1);
  clock.seconds = 0;
  expect((await watchTask(3, "COMPLETED", Infinity)).returnedAt).toBeCloseTo(64, 1);
});
