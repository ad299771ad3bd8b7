import { expect, test } from "vitest";
import { inputFiles } from "./problem.js";

test.for([
  ["search - a b", { files: ["a", "b"] }, "- a b"],
  ["search a - b --json", { files: ["a", "b"], json: true }, "a - b"],
  ["search --out a b --json -", { files: ["b"], out: "a", json: true }, "b -"],
  ["stream a --trace-file - --out -", { files: ["a"], "trace-file": "-", out: "-" }, "a"],
  ["compare -", {}, "-"],
])("standard input keeps its place in %s", ([typed, args, files]) => {
  expect(inputFiles(args, typed.split(" ")).join(" ")).toBe(files);
});
