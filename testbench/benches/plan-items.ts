/** The headings of docs/reference/test-plan.md, in its order. */
export const ITEMS = {
  wall: "The wall",
  timeEvolution: "Time evolution",
  coefficients: "Coefficients and ramps",
  saturation: "Saturation",
  mac: "MAC order and rounding",
  memory: "J in the board's memory",
  positions: "X'mem and the ring",
  fpgas: "The ring of FPGAs",
  pipeline: "Pipeline fill and drain",
  generator: "The generator",
  registers: "Registers",
  dma: "DMA boundaries and back-pressure",
  dmaFaults: "DMA faults",
  checksums: "Checksums",
  reset: "Reset",
  runs: "Consecutive runs",
} as const;
