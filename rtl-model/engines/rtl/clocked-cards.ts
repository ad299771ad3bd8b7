/** Puts clocked circuits into their host: one card, or a ring of them. */
import { Card } from "../../board/card/card.js";
import { Cabling, loopedBack } from "../../board/ring/cabling.js";
import type { Board, RingUpsets } from "../../board/ring/card-ring.js";
import { GatheredProbe } from "../../board/ring/gathered-probe.js";
import { Timeline } from "../../board/ring/timeline.js";
import type { Design } from "../../spec/design/design.js";
import type { HostProfile } from "../../spec/design/host-profile.js";
import { lookaheadOf } from "../../spec/design/link-timing.js";
import type { Simulator } from "../../toolchain/simulation/simulator.js";
import { CircuitFabric } from "./circuit-fabric.js";
import { LinkPins } from "./link-pins.js";

export interface ClockedCards<Kind extends Simulator = Simulator> extends Board {
  /** That of `card`. */
  readonly simulator: Kind;
  /** One for each card. */
  readonly simulators: readonly Kind[];
}

/** One simulator for a ring's design gives one of its cards, cabled to itself. */
export function clockedCards<Kind extends Simulator>(
  design: Design,
  host: HostProfile,
  simulators: readonly Kind[],
): ClockedCards<Kind> {
  const cabling = new Cabling(design);
  const cards = simulators.map((simulator, card) => {
    const links = (simulators.length > 1 ? cabling.endsOf(card) : loopedBack(design)).map(
      (ends) => new LinkPins(simulator, ends),
    );
    return new Card(design, host, new CircuitFabric(simulator, design, links));
  });
  const first = { card: cards[0], simulator: simulators[0], simulators };
  if (simulators.length === 1) return first;
  const probe = new GatheredProbe(cards.map((card) => card.probe));
  const timeline = new Timeline(cards, lookaheadOf(design), () => probe.forget());
  const upsets: RingUpsets = {
    stop: (card, step) => cards[card].damage.hangNextStart(step > 0 ? step - 1 : undefined),
    corrupt: (...fault) => cabling.corrupt(...fault),
    stall: (...fault) => cabling.stall(...fault),
  };
  return { ...first, ring: { timeline, probe, upsets } };
}
