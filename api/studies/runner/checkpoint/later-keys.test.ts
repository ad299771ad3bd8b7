import { expect, test, vi } from "vitest";
import { z } from "zod";

const DESIGN = "../../../../rtl-model/spec/design/design.js";
const HOST = "../../../../rtl-model/spec/design/host-profile.js";

/** The key of a study with a design and a host in each place that can hold them, by the release now loaded. */
async function keyOf(designChanges = {}, hostChanges = {}) {
  const { fingerprintOf } = await import("./fingerprint.js");
  const { baseOf, identityOf } = await import("../../sweep/grid/base.js");
  const design = { ...(await import(DESIGN)).createDesign("tiny"), ...designChanges };
  const host = { ...(await import(HOST)).createHostProfile(), ...hostChanges };
  const options = { design, host, vary: { pc: [2] } };
  const study = { name: "test", worker: new URL(import.meta.url), shared: {}, items: [] };
  const identity = identityOf(await baseOf(options), options);
  const places = [{ shared: { design, host } }, { items: [{ design, host }] }, { identity }];
  return places.map((place) => fingerprintOf({ ...study, ...place }).key);
}

test("a key that a later release adds counts only away from its default", async () => {
  const first = await keyOf();
  vi.resetModules();
  vi.doMock(DESIGN, async (original) => {
    const { designSchema, createDesign, ...rest } = await original();
    return {
      ...rest,
      designSchema: designSchema.extend({ later: z.boolean().default(false) }),
      createDesign: (name) => ({ ...createDesign(name), later: false }),
    };
  });
  vi.doMock(HOST, async (original) => {
    const { createHostProfile } = await original();
    return { createHostProfile: (settings) => ({ ...createHostProfile(), laterUs: 0, ...settings }) };
  });
  expect(await keyOf()).toEqual(first);
  const changed = [await keyOf({ later: true }), await keyOf({}, { laterUs: 1 }), await keyOf({ overlap: true })];
  expect(new Set([first, ...changed].flat()).size).toBe(12);
});
