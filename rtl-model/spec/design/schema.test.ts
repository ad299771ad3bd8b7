import { readFileSync } from "node:fs";
import Ajv from "ajv";
import fc from "fast-check";
import { format } from "prettier";
import { expect, test } from "vitest";
import { z } from "zod";
import { designs } from "../../../hal/test-support/arbitraries.js";
import { createDesign, DESIGN_KEYS, DESIGN_PRESETS, designSchema } from "./design.js";

const manual = readFileSync(new URL("../../../docs/reference/design.md", import.meta.url), "utf8");
const cellOf = (key) => new RegExp(`^\\| \`${key}\` .*`, "m").exec(manual)?.[0].split("|")[4].trim();
/** Without its links, which would lead nowhere from an editor's tooltip. */
const meaningOf = (key) => cellOf(key)?.replace(/\[([^\]]+)\]\([^)]+\)/g, "$1");

function jsonSchema() {
  const { $schema, properties, ...rest } = z.toJSONSchema(designSchema, { io: "input", target: "draft-7" });
  const described = DESIGN_KEYS.map((key) => [key, { description: meaningOf(key), ...properties[key] }]);
  return {
    ...{ $schema, title: "An sbm-sim design, format version 1", ...rest, required: ["version"] },
    properties: { $schema: { type: "string" }, ...Object.fromEntries(described) },
  };
}

test("the manual describes every key", () => {
  expect(DESIGN_KEYS.filter((key) => !meaningOf(key))).toEqual([]);
});

test("the published schema is the one that designs are checked by", async () => {
  const text = await format(JSON.stringify(jsonSchema()), { parser: "json", printWidth: 120 });
  await expect(text).toMatchFileSnapshot("../../../docs/design.schema.json");
});

test("another validator takes every design under it, and refuses wrong files", () => {
  const isValid = new Ajv().compile(jsonSchema());
  for (const name of Object.keys(DESIGN_PRESETS)) expect(isValid(createDesign(name))).toBe(true);
  fc.assert(fc.property(designs, (design) => isValid(design)));
  const wrong = [
    {},
    ...[{ pc: 48 }, { spin: 8 }, { format: "fp8" }, { jBits: 0 }].map((key) => ({ version: 1, ...key })),
  ];
  expect(wrong.filter((file) => isValid(file))).toEqual([]);
});
