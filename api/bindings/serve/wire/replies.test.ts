import { Readable } from "node:stream";
import { expect, test } from "vitest";
import { maxcut, solve } from "../../../index.js";
import { framesIn, TYPES } from "../test-support/frames.js";
import { encodeFrame } from "./frame.js";
import { resultReply } from "./replies.js";

test("a result of many pieces, with labels beyond ASCII, is one whole frame", async () => {
  const problem = maxcut({ nodes: 2, edges: [[0, 1]] });
  const solved = await solve(problem, { design: "tiny", engine: "fast", runs: 1, steps: 2 });
  const labels = ["é".repeat(300), "😀"];
  const result = { ...solved, runs: Array(2000).fill({ ...solved.runs[0], selected: labels }) };
  const frames = [];
  for await (const frame of framesIn(Readable.from(encodeFrame(resultReply(result, labels))))) frames.push(frame);
  expect(frames).toEqual([{ type: TYPES.result, json: result }]);
});
