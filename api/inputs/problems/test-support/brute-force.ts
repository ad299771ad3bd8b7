import type { IsingMapping } from "../problem.js";

export function allSpins(size: number): Int8Array[] {
  return Array.from({ length: 2 ** size }, (_, bits) => new Int8Array(size).map((_, i) => ((bits >> i) & 1 ? 1 : -1)));
}

/** E = −½ Σ J_ij s_i s_j + Σ h_i s_i of what the machine is given. */
export function machineEnergy({ size, couplings, fields }: IsingMapping, spins: Int8Array): number {
  let energy = 0;
  for (let i = 0; i < size; i++) {
    energy += fields[i] * spins[i];
    for (let j = 0; j < size; j++) energy -= 0.5 * couplings[i * size + j] * spins[i] * spins[j];
  }
  return energy;
}
