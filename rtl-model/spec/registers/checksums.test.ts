import fc from "fast-check";
import { expect, test } from "vitest";
import { DataChecksum, nextSignature } from "./checksums.js";
import { descriptorCheck, DESCRIPTOR_WORDS, encodeDescriptor } from "./descriptors.js";

test("the checksum is what the register map says, in any order and in any pieces", () => {
  const words = fc.uint32Array({ minLength: 48, maxLength: 48 });
  fc.assert(
    fc.property(words, fc.integer({ min: 0, max: 2 ** 26 - 3 }), (data, first) => {
      let syndrome = 0n;
      for (let bit = 0; bit < 32 * data.length; bit++) {
        if ((data[bit >> 5] >>> (bit & 31)) & 1) syndrome ^= BigInt(1 + 2 * (512 * first + bit));
      }
      const pieces = new DataChecksum().add(first + 2, 1, data, 32).merge(new DataChecksum().add(first, 2, data));
      expect([BigInt(pieces.syndrome), pieces.beats]).toEqual([syndrome, 3 * first + 6]);
    }),
  );
});

test("no one or two flipped bits leave a descriptor intact", () => {
  const words = encodeDescriptor({
    direction: "toCard",
    hostAddress: 2 ** 36,
    cardAddress: 0,
    bytes: 64,
    interrupt: true,
  });
  const passes = (...bits) => {
    const damaged = words.slice();
    for (const bit of new Set(bits)) damaged[bit >> 5] ^= 1 << (bit & 31);
    return damaged[DESCRIPTOR_WORDS.check] === descriptorCheck(damaged);
  };
  const bits = Array.from({ length: 32 * (DESCRIPTOR_WORDS.check + 1) }, (_, bit) => bit);
  expect(passes()).toBe(true);
  expect(bits.flatMap((a) => bits.filter((b) => b <= a && passes(a, b)))).toEqual([]);
});

test("no two flipped bits within 1,000 register accesses cancel, nor one with a flip in the signature's own reply", () => {
  // The signature is linear, so a flip changes it by what that bit alone would make of zeros.
  const changes = new Set(Array.from({ length: 32 }, (_, bit) => 2 ** bit));
  for (let bit = 0n; bit < 64n; bit++) {
    let change = nextSignature(0, 1n << bit);
    for (let later = 0; later < 1000; later++, change = nextSignature(change, 0n)) changes.add(change);
  }
  expect([changes.size, changes.has(0)]).toEqual([32 + 64 * 1000, false]);
});
