/** The counts come from the tables in the data's own README. */
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { needData } from "../../../../testbench/test-support/needs.js";
import { problemToData } from "../../problems/data.js";
import type { WeightedProblem } from "../../problems/problem.js";
import { loadProblem } from "../load-problem.js";

const number = (cell: string) => Number(cell.replaceAll(",", ""));

function rowOf(readme: string, name: string): string[] {
  const rows = readme.split("\n").map((line) => line.split("|").map((cell) => cell.trim()));
  return rows.find((cells) => cells[1]?.includes(`\`${name}\``))!.slice(3);
}

test.for(["mis", "maxcut"])("every file in %s/ has its published counts", async (group, context) => {
  const folder = needData(context, group);
  const readme = readFileSync(needData(context, "README.md"), "utf8");
  const names = readdirSync(folder).filter((name) => !name.startsWith("K2000"));
  expect(names.length).toBeGreaterThan(20);
  for (const name of names) {
    const { problem, warnings } = await loadProblem(join(folder, name));
    const [nodes, entries, total] = rowOf(readme, name);
    const isGraph = group === "mis" && !name.includes("complement");
    const kind = isGraph ? "mis" : /qubo|sparse|2var/.test(name) ? "qubo" : /coo|json/.test(name) ? "ising" : "maxcut";
    expect([name, problem.kind, problem.size, warnings]).toEqual([name, kind, number(nodes), []]);
    if (group === "mis") {
      expect([name, problem.edges]).toEqual([name, number(entries)]);
      continue;
    }
    // An entry of weight 0 is no edge.
    const zeros = name.endsWith(".gz")
      ? 0
      : (readFileSync(join(folder, name), "utf8").match(/^\d+ \d+ 0\s*$/gm)?.length ?? 0);
    const { diagonal, weights } = (problem as WeightedProblem).terms();
    expect([name, problem.edges + diagonal.filter(Boolean).length + zeros]).toEqual([name, number(entries)]);
    if (total) expect([name, weights.reduce((sum, weight) => sum + weight)]).toEqual([name, number(total)]);
  }
});

test("one problem in several formats reads the same", async (context) => {
  const read = async (name: string, options = {}) => ({
    ...problemToData((await loadProblem(needData(context, name), options)).problem),
    ...(name.includes("pm1s") && { labels: [] }),
  });
  expect(await read("mis/keller4.clq.b")).toEqual(await read("mis/keller4.clq"));
  const expected = await read("maxcut/pm1s_80.0", { problem: "ising" });
  for (const ending of ["coo", "bqm.json"]) expect(await read(`maxcut/pm1s_80.0.${ending}`)).toEqual(expected);
});

test("K2000 gives its published assignment the best known cut", async (context) => {
  const { problem } = await loadProblem(needData(context, "maxcut/K2000.txt.gz"));
  const hex = readFileSync(needData(context, "../hardware.md"), "utf8")
    .match(/^[\da-f]{125}$/gm)!
    .join("");
  const spins = Int8Array.from({ length: 2000 }, (_, i) => ((parseInt(hex[i >> 2], 16) >> (3 - (i & 3))) & 1 ? 1 : -1));
  expect([problem.edges, problem.evaluate(spins).value]).toEqual([1_999_000, 33_337]);
});

test("a .clq file is an independent set with a hint, or a clique if asked", async (context) => {
  const path = needData(context, "mis/C125.9.clq");
  expect(await loadProblem(path)).toMatchObject({
    problem: { kind: "mis" },
    hint: expect.stringContaining("--problem clique"),
  });
  const { problem, hint } = await loadProblem(path, { problem: "clique" });
  expect([problem.evaluate(new Int8Array(125).fill(1)).violations, hint]).toEqual([(125 * 124) / 2 - 6963, undefined]);
});
