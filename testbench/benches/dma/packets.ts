import { BEAT_BYTES } from "../../../rtl-model/spec/registers/dma-layout.js";

export const BEATS_PER_PAGE = 4096 / BEAT_BYTES;

/** In beats. */
export interface Span {
  readonly address: number;
  readonly beats: number;
}

/** The PCIe rule, a beat at a time: a packet ends when it is full or the next beat starts a page. */
export function packetsOf({ address, beats }: Span, maxBytes: number): Span[] {
  const packets: { address: number; beats: number }[] = [];
  for (let beat = address; beat < address + beats; beat++) {
    const open = packets.at(-1);
    if (open && open.beats * BEAT_BYTES < maxBytes && beat % BEATS_PER_PAGE !== 0) open.beats++;
    else packets.push({ address: beat, beats: 1 });
  }
  return packets;
}
