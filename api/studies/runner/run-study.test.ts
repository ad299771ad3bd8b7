import { readFileSync, writeFileSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { thoroughTest } from "../../../testbench/test-support/effort.js";
import { scratchFolder } from "../../cli/test-support/sbm.js";
import { hashOf } from "./checkpoint/fingerprint.js";
import { inSharedMemory } from "./local/shared-memory.js";
import type { StudyProgress } from "./options.js";
import { runStudy, testStudy, until } from "./test-support/studies.js";

const scratch = scratchFolder();

describe.each([1, 2])("on %i thread(s)", (workers) => {
  test("results come in order, each done once, with progress", async () => {
    const { study, expected, attempts } = testStudy(scratch, 7);
    const seen: StudyProgress[] = [];
    expect(await runStudy(study, { workers, onProgress: (progress) => seen.push(progress) })).toStrictEqual(expected);
    expect(attempts()).toEqual(study.items);
    expect(seen.map(({ done }) => done)).toEqual([0, 1, 2, 3, 4, 5, 6, 7]);
    expect(seen.map(({ secondsLeft }) => secondsLeft && Math.sign(secondsLeft))).toEqual([null, 1, 1, 1, 1, 1, 1, 0]);
  });

  test("an item's error stops the study and keeps its name", async () => {
    const { study, mark } = testStudy(scratch, 4);
    mark("fail-2");
    await expect(runStudy(study, { workers })).rejects.toMatchObject({ name: "OddError", message: "no 2" });
  });

  test("an abort ends items under way, and a resume does only those", async () => {
    const { study, checkpoint, expected, mark, unmark, attempts, savedCount } = testStudy(scratch, 4);
    mark("hold-3");
    const controller = new AbortController();
    const running = runStudy(study, { workers, checkpoint, signal: controller.signal });
    await until(() => savedCount() === 3 && attempts().length === 4);
    controller.abort();
    await expect(running).rejects.toMatchObject({ name: "AbortError" });
    unmark("hold-3", "attempts");
    expect(await runStudy(study, { workers, checkpoint })).toStrictEqual(expected);
    expect(attempts()).toEqual([3]);
  });
});

describe("a checkpoint", () => {
  test("resumes after SIGKILL", async () => {
    const { study, checkpoint, expected, start, mark, unmark, attempts } = testStudy(scratch, 5);
    mark("hold-3");
    const { child, ended } = start({ workers: 1 });
    await until(() => attempts().includes(3));
    child.kill("SIGKILL");
    await ended;
    unmark("hold-3", "attempts");
    expect(await runStudy(study, { workers: 1, checkpoint })).toStrictEqual(expected);
    expect(attempts()).toEqual([3, 4]);
  });

  thoroughTest("cut short at any byte loses only the lines that are not whole", async () => {
    const { study, checkpoint, expected, unmark, mark, attempts } = testStudy(scratch, 2);
    await runStudy(study, { workers: 1, checkpoint });
    const whole = readFileSync(checkpoint);
    const firstEnds = whole.indexOf('\n{"item":1');
    for (let length = 0; length <= whole.length; length++) {
      mark("attempts");
      writeFileSync(checkpoint, whole.subarray(0, length));
      expect(await runStudy(study, { workers: 1, checkpoint })).toStrictEqual(expected);
      expect(attempts()).toEqual(length < firstEnds ? [0, 1] : length < whole.length ? [1] : []);
      unmark("attempts");
      await runStudy(study, { workers: 1, checkpoint });
      expect(attempts()).toEqual([]);
    }
  });

  test("does not trust a result that was altered", async () => {
    const { study, checkpoint, expected } = testStudy(scratch, 3);
    await runStudy(study, { workers: 1, checkpoint });
    writeFileSync(checkpoint, readFileSync(checkpoint, "utf8").replace('"product":1.5', '"product":9.5'));
    expect(await runStudy(study, { workers: 1, checkpoint })).toStrictEqual(expected);
  });

  test("made from other inputs is refused and left as it was", async () => {
    const { study, checkpoint } = testStudy(scratch, 3);
    await runStudy(study, { workers: 1, checkpoint });
    const saved = readFileSync(checkpoint, "utf8");
    const cases = [
      [{ shared: { ...study.shared, table: study.shared.table.with(2, 0) } }, saved, "other inputs (table)"],
      [{ items: [0, 2, 1] }, saved, "other inputs (work items)"],
      [{ identity: { grid: 1 } }, saved, "other inputs (grid)"],
      [{ name: "backtest" }, saved, 'is of a "test", not a "backtest"'],
      [{}, saved.replace('"version":1', '"version":2'), "format version 2"],
      [{}, "p edge 6 6\n", "not a checkpoint"],
    ] as const;
    for (const [changes, content, message] of cases) {
      writeFileSync(checkpoint, content);
      await expect(runStudy({ ...study, ...changes }, { checkpoint })).rejects.toThrow(message);
      expect(readFileSync(checkpoint, "utf8")).toBe(content);
    }
  });

  test("stays sound when two processes write it at once", async () => {
    const { study, checkpoint, expected, start, mark, unmark, attempts, savedCount } = testStudy(scratch, 300);
    mark("hold-0");
    const runs = [start({ workers: 1 }), start({ workers: 1 })];
    await until(() => attempts().length === 2);
    unmark("hold-0");
    expect(await Promise.all(runs.map(({ ended }) => ended))).toEqual([0, 0]);
    unmark("attempts");
    expect(await runStudy(study, { workers: 1, checkpoint })).toStrictEqual(expected);
    expect([savedCount(), attempts()]).toEqual([600, []]);
  });
});

test("inputs hash by content alone", () => {
  const view = new Float32Array([9, 1, 2]).subarray(1);
  expect(hashOf({ a: view, b: 1, c: undefined })).toBe(hashOf({ b: 1, a: new Float32Array([1, 2]) }));
  const distinct = [1, "1", [1], [[1], 2], [[1, 2]], { 1: 2 }, null, NaN, new Int8Array(1), new Uint8Array(1)];
  expect(new Set(distinct.map(hashOf)).size).toBe(distinct.length);
  expect(() => hashOf({ lookup: new Map() })).toThrow("plain data, not a Map");
});

test("threads get typed arrays in shared memory", () => {
  const data = { rows: [new Float64Array([7, 1, 2]).subarray(1)], name: "x" };
  const shared = inSharedMemory(data) as typeof data;
  expect([[...shared.rows[0]], shared.name]).toEqual([[1, 2], "x"]);
  expect(shared.rows[0].buffer).toBeInstanceOf(SharedArrayBuffer);
});

test.each([
  [{ executor: "slrum" }, "did you mean slurm?"],
  [{ slurm: {} }, "need the slurm executor"],
  [{ executor: "slurm", slurm: { tasks: 0 } }, "whole number from 1"],
  [{ executor: "slurm", slurm: { throttle: 0 } }, "throttle must be a whole number from 1"],
  [{ executor: "slurm", slurm: { sbatch: ["array=0-9%2"] } }, "--slurm-throttle"],
  [{ executor: "slurm", slurm: { sbatch: ["--wra=ls"] } }, "--wrap cannot be set"],
  [{ executor: "slurm", slurm: { sbatch: ["-p short"] } }, "a long name and its value"],
  [{ checkpoint: "/dev/null" }, "must be a plain file"],
  [{ checkpoint: scratch }, "it is a folder"],
])("%j is refused", async (options, message) => {
  await expect(runStudy(testStudy(scratch, 1).study, options as object)).rejects.toThrow(message);
});
