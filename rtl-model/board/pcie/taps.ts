/** Where the link can be watched and interfered with. Times are in core clocks. */
import type { Completion, MmioRequest, Packet, UpstreamPacket } from "./packets.js";

/** Each method gets a packet, and returns what arrives in its place, if anything. */
export interface Interference {
  toCard(now: number, request: MmioRequest): MmioRequest;
  toHost(now: number, packet: UpstreamPacket): UpstreamPacket | undefined;
  completion(now: number, completion: Completion): Completion | undefined;
  /** Asked where a completion could overtake the one before it. */
  overtakes(now: number): boolean;
  /** For how long the link stands still before the card's next packet. */
  stall(now: number): number;
  /** Whether a register's read may yet be counted, delayed or changed. */
  readonly watchesReads: boolean;
}

/** Told of all that happens between the driver and the card, in the order of time. */
export interface HostTrace {
  /** As it was sent. */
  packet(now: number, arrival: number, packet: Packet): void;
  note(now: number, source: "driver" | "fault", text: string): void;
}

/** They outlive a reset, which replaces the link. */
export interface Taps {
  interference?: Interference;
  trace?: HostTrace;
}
