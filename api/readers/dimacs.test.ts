import fc from "fast-check";
import { expect, test } from "vitest";
import { parseDimacs } from "./dimacs.js";
import { textFile } from "./test-support/text-file.js";

const parse = (text: string) => parseDimacs(textFile(text));

test("a written graph reads back, however its edges are listed and counted", () => {
  const pairs = fc.uniqueArray(
    fc.tuple(fc.nat(39), fc.nat(39)).filter(([u, v]) => u < v),
    { selector: String },
  );
  const styles = fc.constantFrom([1, 1], [2, 1], [2, 2]);
  fc.assert(
    fc.property(pairs, styles, fc.constantFrom("p edge", "P\tCOL "), (edges, [listed, counted], header) => {
      const lines = edges.flatMap(([u, v]) => [`e ${v + 1} ${u + 1}`, ` E\t${u + 1} ${v + 1} `].slice(0, listed));
      const { graph } = parse(`c title\n\n${header} 45 ${counted * edges.length}\nc\n${lines.join("\r\n")}`);
      expect([graph.size, graph.edges, graph.labels[44]]).toEqual([45, edges.length, "45"]);
      expect(edges.filter(([u, v]) => !graph.hasEdge(u, v))).toEqual([]);
    }),
  );
});

test("labels keep the file's spelling, and self-loops are ignored with a warning", () => {
  const { graph, warnings } = parse("p edge 3 2\ne 01 02\ne 02 02\n");
  expect([graph.labels, graph.edges]).toEqual([["01", "02", "3"], 1]);
  expect(warnings).toEqual([expect.stringContaining("1 self-loop (line 3)")]);
});

test.for([
  ["p edge 2 1\ne 1 3", 'f:2: node "3" is out of range'],
  ["p edge 2 1\ne 0 1", 'f:2: node "0" is out of range'],
  ["p edge 3 2\ne 1 2\n\n", "f:2: the file is cut short"],
  ["p edge 4 3\ne 1 2\ne 2 1\ne 1 3\ne 3 1", "f:5: the file is cut short"],
  ["p edge 3 1\ne 1 2\ne 1 3", "f:1: the problem line declares 1 edge, but the file has 2"],
  ["p edge 3 2\ne 1 2\ne 1", "f:3: expected an edge"],
  ["p edge 3 1\ne 1 2.5", "f:2: expected an edge"],
  ["c\ne 1 2", "f:2: expected the problem line"],
  ["p edge 2 0\np edge 2 0", "f:2: a second problem line"],
  ["p edge 2 0\nn 1 7", "weighted graphs are not supported"],
  ["p edge 0 0", "f:1: the number of nodes"],
  ["p edge 2000000000 0", "f:1: 2,000,000,000 nodes are beyond the limit"],
])("refuses %j", ([text, message]) => {
  expect(() => parse(text)).toThrow(message);
});
