import type { Design } from "../design/design.js";
import { homeOf } from "../design/geometry.js";
import type { Probe } from "../simulation/probe.js";
import type { Simulator } from "../simulation/simulator.js";
import type { CardProbe, FinalState } from "./fabric.js";

const PATHS = {
  busy: "core.controller.busy_o",
  run: "core.controller.run_o",
  step: "core.controller.step_o",
  runEnds: "core.controller.run_ends_o",
  size: "core.size_i",
};

/** The signals that `CircuitProbe` needs compiled in. */
export const CIRCUIT_PROBES: readonly string[] = Object.values(PATHS);

/** Watches the clocked circuit. */
export class CircuitProbe implements CardProbe {
  onRunEnd: ((state: FinalState) => void) | undefined;
  /** High in the last cycle of a run. */
  readonly runEnds: Probe;

  constructor(
    private readonly simulator: Simulator,
    private readonly design: Design,
  ) {
    this.runEnds = simulator.probe(PATHS.runEnds);
  }

  position(): { run: number; step: number } | undefined {
    return this.value("busy") ? { run: this.value("run"), step: this.value("step") } : undefined;
  }

  /** Call in a cycle in which `runEnds` is high. */
  reportRunEnd(): void {
    this.onRunEnd?.({ run: this.value("run"), x: this.oscillators("x_b"), p: this.oscillators("p_b") });
  }

  private value(name: keyof typeof PATHS): number {
    return this.simulator.probe(PATHS[name]).number();
  }

  private oscillators(memory: string): Float32Array {
    const units = Array.from({ length: this.design.pb }, (_, u) =>
      this.simulator.readMemory(`core.mmte${u}.${memory}`),
    );
    const words = Uint32Array.from({ length: this.value("size") }, (_, spin) => {
      const { unit, element } = homeOf(this.design, spin);
      return units[unit][element];
    });
    return new Float32Array(words.buffer);
  }
}
