/** The market whose graph the benchmark solves: that of the last 36 months, at the default threshold. */
import { basename } from "node:path";

export interface Market {
  readonly kind: "synthetic" | "Tokyo" | "other";
  /** What the printed lines call it. */
  readonly name: string;
  /** The price file; the synthetic market has none. */
  readonly prices?: string;
}

export interface GraphSize {
  readonly size: number;
  readonly edges: number;
}

export const SYNTHETIC: Market = { kind: "synthetic", name: "synthetic" };
const TOKYO_GRAPH: GraphSize = { size: 2048, edges: 1_080_066 };

/** The Tokyo graph is known by its size, since a file of any name may hold it and a file of its name may not. */
export function marketOf(prices: string, { size, edges }: GraphSize): Market {
  return size === TOKYO_GRAPH.size && edges === TOKYO_GRAPH.edges
    ? { kind: "Tokyo", name: "Tokyo", prices }
    : { kind: "other", name: basename(prices), prices };
}

/** A target that depends on how this one graph behaves. */
export function onTokyo(market: Market, target: number): number | undefined {
  return market.kind === "Tokyo" ? target : undefined;
}

/** A target that depends only on the size and density, which the synthetic market shares with Tokyo's. */
export function atTokyoSize(market: Market, target: number): number | undefined {
  return market.kind === "other" ? undefined : target;
}

/** How a command line names the market. */
export function marketWords({ prices }: Market): string[] {
  return [prices ?? "--demo"];
}
