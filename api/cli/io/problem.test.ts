import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { scratchFolder } from "../test-support/sbm.js";
import { problemFrom } from "./problem.js";

const file = join(scratchFolder(), "staff.csv");

test("--header reaches the reader, and the demo has no use for it", async () => {
  writeFileSync(file, "boss,clerk\nann,bob\nbob,cy\n");
  const sizeWith = async (header: boolean) => (await problemFrom({ file, header }, 64)).problem.size;
  expect([await sizeWith(true), await sizeWith(false)]).toEqual([3, 5]);
  await expect(problemFrom({ demo: true, header: true }, 64)).rejects.toThrow("takes no --header");
});
