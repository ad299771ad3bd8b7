import { expect, test } from "vitest";
import * as hdl from "../rtl-model/index.js";
import * as testbench from "../testbench/index.js";
import * as api from "./index.js";

test("every exported error has the one base", () => {
  const errors = Object.entries({ ...api, ...hdl, ...testbench }).filter(
    ([, value]) => value?.prototype instanceof Error,
  );
  expect(errors.length).toBeGreaterThan(8);
  expect(errors.filter(([, { prototype }]) => !(prototype instanceof api.SbmError)).map(([name]) => name)).toEqual([
    "SbmError",
  ]);
});
