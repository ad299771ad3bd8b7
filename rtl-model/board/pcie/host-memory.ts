import type { DmaMemory, PinnedPages } from "../../spec/device.js";
import { roundUp } from "../../support/basics/numbers.js";
import { PAGE_BYTES } from "./packets.js";

/** Above 4 GiB, as an IOMMU's addresses usually are, so that the high address word matters. */
const FIRST_ADDRESS = 2 ** 36;

/** The host's memory as the card sees it: only pinned pages, at I/O addresses that are never used twice. */
export class HostMemory implements DmaMemory {
  private readonly pinned = new Set<PinnedPages>();
  private nextAddress = FIRST_ADDRESS;

  constructor(private readonly allocate: (words: number) => Uint32Array = (words) => new Uint32Array(words)) {}

  get pinnedBytes(): number {
    return [...this.pinned].reduce((sum, pages) => sum + pages.words.byteLength, 0);
  }

  pin(bytes: number): PinnedPages {
    const pages = { ioAddress: this.nextAddress, words: this.allocate(roundUp(bytes, PAGE_BYTES) / 4) };
    // The unmapped page after each buffer catches overruns.
    this.nextAddress += pages.words.byteLength + PAGE_BYTES;
    this.pinned.add(pages);
    return pages;
  }

  unpin(pages: PinnedPages): void {
    this.pinned.delete(pages);
  }

  /** The memory itself, if all of it is pinned. */
  view(address: number, bytes: number): Uint32Array | undefined {
    for (const { ioAddress, words } of this.pinned) {
      const offset = address - ioAddress;
      if (offset >= 0 && offset + bytes <= words.byteLength) return words.subarray(offset / 4, (offset + bytes) / 4);
    }
    return undefined;
  }
}
