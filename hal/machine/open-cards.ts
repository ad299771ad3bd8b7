import type { Driver } from "../../driver/device/driver.js";
import type { Completion } from "../../driver/dma/dma-channel.js";
import { DriverError } from "../../driver/errors.js";
import { SBM_GUID } from "../../rtl-model/spec/registers/register-map.js";
import { count } from "../../rtl-model/support/basics/wording.js";
import { CardSteps, type JobSteps } from "./card-steps.js";
import { RingSteps } from "./ring-steps.js";

/** Opens the first SBM that the driver finds. If it is one of a ring, the others must follow it, in the order of their cables. */
export function openCards(driver: Driver, completion: Completion): JobSteps {
  const tokens = driver.enumerate({ guid: SBM_GUID });
  if (tokens.length === 0) throw new DriverError("NOT_FOUND", "no card holds an SBM");
  const cards = [new CardSteps(driver.open(tokens[0]), completion)];
  const { capabilities } = cards[0];
  const { fpgas = 1 } = capabilities;
  if (fpgas === 1) return cards[0];
  try {
    if (tokens.length < fpgas) {
      throw new DriverError(
        "NOT_FOUND",
        `the ring has ${fpgas} cards, but the driver finds ${count(tokens.length, "SBM")}`,
      );
    }
    for (const token of tokens.slice(1, fpgas)) {
      cards.push(new CardSteps(driver.open(token), completion, cards.length));
      if (JSON.stringify(cards.at(-1)!.capabilities) === JSON.stringify(capabilities)) continue;
      throw new DriverError(
        "NOT_FOUND",
        `the card in slot ${token.slot} is not of the same design as the ring's first`,
      );
    }
    return new RingSteps(cards);
  } catch (error) {
    for (const card of cards) card.close();
    throw error;
  }
}
