/** Descriptors at and beyond the limits of docs/reference/circuit.md. */
import {
  CONTROL_BITS,
  type Descriptor,
  DESCRIPTOR_WORDS,
  encodeDescriptor,
  sealed,
} from "../../../rtl-model/spec/registers/descriptors.js";
import { BEAT_BYTES, HOST_ADDRESS_BITS, type Region } from "../../../rtl-model/spec/registers/dma-layout.js";

export type Regions = Readonly<Record<"couplings" | "fields" | "results", Region>>;

function beatOf(regions: Regions, name: keyof Regions, hostAddress: number): Descriptor {
  const direction = name === "results" ? "toHost" : "toCard";
  return { direction, hostAddress, cardAddress: regions[name].address, bytes: BEAT_BYTES, interrupt: true };
}

function namesOf(regions: Regions): (keyof Regions)[] {
  return Object.keys(regions) as (keyof Regions)[];
}

/** The first and the last beat of each region. */
export function descriptorsAtLimits(regions: Regions, hostAddress: number): Descriptor[] {
  return namesOf(regions).flatMap((name) => {
    const first = beatOf(regions, name, hostAddress);
    return [first, { ...first, cardAddress: first.cardAddress + regions[name].bytes - BEAT_BYTES }];
  });
}

/** Each has one flaw, by which it is named. */
export function badDescriptors(regions: Regions, hostAddress: number): Map<string, Uint32Array> {
  const bad = new Map<string, Uint32Array>();
  for (const name of namesOf(regions)) {
    const sound = beatOf(regions, name, hostAddress);
    const { address, bytes } = regions[name];
    const flaws: Record<string, Partial<Descriptor>> = {
      "one beat too long": { bytes: bytes + BEAT_BYTES },
      "ending beyond 4 GiB": { cardAddress: address + BEAT_BYTES, bytes: 2 ** 32 - BEAT_BYTES },
      "in the wrong direction": { direction: sound.direction === "toCard" ? "toHost" : "toCard" },
      "starting one beat early": { cardAddress: (address - BEAT_BYTES) >>> 0, bytes: 2 * BEAT_BYTES },
      "straddling the end": { cardAddress: address + bytes - BEAT_BYTES, bytes: 2 * BEAT_BYTES },
      empty: { bytes: 0 },
      "with an unaligned length": { bytes: BEAT_BYTES / 2 },
      "with an unaligned card address": { cardAddress: address + 1 },
      "with an unaligned host address": { hostAddress: hostAddress + 4 },
      "with too high a host address": { hostAddress: 2 ** HOST_ADDRESS_BITS },
    };
    for (const [flaw, change] of Object.entries(flaws)) {
      bad.set(`a copy of ${name} ${flaw}`, encodeDescriptor({ ...sound, ...change }));
    }
    const withoutGo = encodeDescriptor(sound);
    withoutGo[DESCRIPTOR_WORDS.control] ^= 1 << CONTROL_BITS.go;
    bad.set(`a copy of ${name} without its go bit`, sealed(withoutGo));
    const unsealed = encodeDescriptor(sound);
    unsealed[DESCRIPTOR_WORDS.control] ^= 1 << CONTROL_BITS.interrupt;
    bad.set(`a copy of ${name} changed after its check was made`, unsealed);
  }
  return bad;
}
