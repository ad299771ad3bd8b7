import type { PcieDevice } from "../../rtl-model/spec/device.js";
import { REGISTERS } from "../../rtl-model/spec/registers/register-map.js";
import { DriverError } from "../errors.js";
import { Handle } from "./handle.js";

/** Names one accelerator that `enumerate` found. */
export interface Token {
  readonly slot: number;
  readonly guid: string;
}

function readGuid(card: PcieDevice): string {
  const halves = [REGISTERS.guidHigh, REGISTERS.guidLow].map(({ offset }) => card.readMmio(offset, 8));
  const digits = halves.map((half) => half.toString(16).padStart(16, "0")).join("");
  return digits.replace(/(.{8})(.{4})(.{4})(.{4})/, "$1-$2-$3-$4-");
}

/** The cards of one host, modelled on OPAE. */
export class Driver {
  private readonly cards = new Map<Token, PcieDevice>();
  private readonly held = new Set<Token>();

  constructor(cards: readonly PcieDevice[]) {
    cards.forEach((card, slot) => this.cards.set(Object.freeze({ slot, guid: readGuid(card) }), card));
  }

  enumerate(filter: { readonly guid?: string } = {}): Token[] {
    const guid = filter.guid?.toLowerCase();
    return [...this.cards.keys()].filter((token) => guid === undefined || token.guid === guid);
  }

  /** Exclusive until the handle is closed. */
  open(token: Token): Handle {
    const card = this.cards.get(token);
    if (!card) throw new DriverError("NOT_FOUND", "the token is not from this driver's enumerate()");
    if (this.held.has(token)) throw new DriverError("BUSY", `the card in slot ${token.slot} is already open`);
    this.held.add(token);
    return new Handle(card, () => this.held.delete(token));
  }
}
