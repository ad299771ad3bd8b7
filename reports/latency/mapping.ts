/** The host's assumed time to make J and h and lay them out. */
import type { Design } from "../../rtl-model/spec/design/design.js";
import type { HostProfile } from "../../rtl-model/spec/design/host-profile.js";
import { imageBytes } from "../../rtl-model/spec/registers/dma-layout.js";
import { pairsAmong } from "../../rtl-model/support/basics/numbers.js";
import { count } from "../../rtl-model/support/basics/wording.js";

export interface MappedProblem {
  readonly size: number;
  /** As a problem's `edges`. If unknown, half of all pairs are assumed. */
  readonly edges?: number;
}

export function edgesOf({ size, edges }: MappedProblem): number {
  return edges ?? Math.round(pairsAmong(size) / 2);
}

export function mappingMs(problem: MappedProblem, design: Design, host: HostProfile): number {
  const { size } = problem;
  const forBytes = host.mappingNsPerByte * design.fpgas * imageBytes(design, size, 0).couplings;
  return (host.mappingNsPerCoupling * size ** 2 + forBytes + host.mappingNsPerEdge * edgesOf(problem)) / 1e6;
}

export function mappingNote(problem: MappedProblem, host: HostProfile): string {
  const { mappingNsPerCoupling, mappingNsPerByte, mappingNsPerEdge } = host;
  const edges = count(edgesOf(problem), problem.edges === undefined ? "assumed edge" : "edge");
  const perEntry = `${mappingNsPerCoupling} ns for each of the n² entries of J`;
  const terms = [
    mappingNsPerCoupling > 0 && perEntry,
    mappingNsPerByte > 0 && `${mappingNsPerByte} ns a byte of J`,
    mappingNsPerEdge > 0 && `${mappingNsPerEdge} ns x ${edges}`,
  ];
  return terms.filter(Boolean).join(", ") || perEntry;
}

/** For a new h beside a J that the host has mapped: an entry and its bytes cost what they do in J. */
export function fieldMappingMs({ size }: MappedProblem, design: Design, host: HostProfile): number {
  const bytes = design.fpgas * imageBytes(design, size, 0).fields;
  return (host.mappingNsPerCoupling * size + host.mappingNsPerByte * bytes) / 1e6;
}
