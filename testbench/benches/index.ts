import { type Bench, kindOf } from "../runner/bench.js";
import { CARD_CHECKSUM_BENCHES } from "./card/checksums.js";
import { CARD_FORMAT_BENCHES } from "./card/formats.js";
import { CARD_REGISTER_BENCHES } from "./card/registers.js";
import { RESET_BENCHES } from "./card/reset.js";
import { SOLVING_BENCHES } from "./card/solving.js";
import { JOB_STREAM_BENCHES } from "./card/job-streams.js";
import { CARD_TRANSFER_BENCHES } from "./card/transfers.js";
import { CARD_CONTRACTS } from "./contracts/card.js";
import { CONTROL_CONTRACTS } from "./contracts/control.js";
import { HANDSHAKE_CONTRACTS } from "./contracts/handshakes.js";
import { PIPELINE_CONTRACTS } from "./contracts/pipelines.js";
import { SETTLING_CONTRACTS } from "./contracts/settling.js";
import { BUFFER_BENCHES } from "./core/buffers.js";
import { CHECKSUM_BENCHES } from "./core/checksums.js";
import { COEFFICIENT_BENCHES } from "./core/coefficients.js";
import { GENERATOR_BENCHES } from "./core/generator.js";
import { MAC_BENCHES } from "./core/mac.js";
import { POSITION_BENCHES } from "./core/positions.js";
import { REGISTER_FILE_BENCHES } from "./core/register-file.js";
import { SATURATION_BENCHES } from "./core/saturation.js";
import { SEQUENCING_BENCHES } from "./core/sequencing.js";
import { TIME_EVOLUTION_BENCHES } from "./core/time-evolution.js";
import { WALL_BENCHES } from "./core/wall.js";
import { DMA_ENGINE_BENCHES } from "./dma/engine.js";
import { DMA_PART_BENCHES } from "./dma/parts.js";
import { RING_WRAP_BENCHES } from "./dma/ring-wrap.js";
import { MEMORY_PART_BENCHES } from "./memory/parts.js";
import { STREAM_BENCHES } from "./memory/stream.js";
import { ITEMS } from "./plan-items.js";
import { RING_BENCHES } from "./ring/cards.js";
import { LINK_BENCHES } from "./ring/links.js";

/** Modules before the card, so that an item's first failure is the one nearest its cause. */
const SMALLEST_FIRST = [
  ...PIPELINE_CONTRACTS,
  ...SETTLING_CONTRACTS,
  ...HANDSHAKE_CONTRACTS,
  ...CONTROL_CONTRACTS,
  ...WALL_BENCHES,
  ...TIME_EVOLUTION_BENCHES,
  ...COEFFICIENT_BENCHES,
  ...SATURATION_BENCHES,
  ...MAC_BENCHES,
  ...MEMORY_PART_BENCHES,
  ...STREAM_BENCHES,
  ...POSITION_BENCHES,
  ...LINK_BENCHES,
  ...GENERATOR_BENCHES,
  ...REGISTER_FILE_BENCHES,
  ...SEQUENCING_BENCHES,
  ...BUFFER_BENCHES,
  ...CHECKSUM_BENCHES,
  ...DMA_PART_BENCHES,
  ...RING_WRAP_BENCHES,
  ...DMA_ENGINE_BENCHES,
  ...CARD_REGISTER_BENCHES,
  ...CARD_TRANSFER_BENCHES,
  ...CARD_CHECKSUM_BENCHES,
  ...SOLVING_BENCHES,
  ...JOB_STREAM_BENCHES,
  ...CARD_FORMAT_BENCHES,
  ...RING_BENCHES,
  ...RESET_BENCHES,
  ...CARD_CONTRACTS,
];

/** What `sbm verify` runs, in the order of docs/reference/test-plan.md. */
export const BENCHES: readonly Bench[] = Object.values(ITEMS).flatMap((item) =>
  SMALLEST_FIRST.filter((bench) => bench.item === item).map((bench) => ({ ...bench, checks: kindOf(bench) })),
);
