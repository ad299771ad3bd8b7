import { Driver } from "../../driver/device/driver.js";
import { Sbm } from "../../hal/machine/sbm.js";
import type { Design } from "../../rtl-model/design/design.js";
import type { HostProfile } from "../../rtl-model/design/host-profile.js";
import { probesFor } from "../../rtl-model/waveforms/vcd-options.js";
import { InputError } from "../errors.js";
import type { Problem } from "../problems/problem.js";
import { type Engine, ENGINES } from "./engines.js";
import { type OpenCard, runJob } from "./job.js";
import {
  checkJob,
  checkOptionKeys,
  JOB_KEYS,
  type JobOptions,
  MACHINE_KEYS,
  type MachineOptions,
  type MachineSetup,
  machineSetup,
  type SolveOptions,
} from "./options.js";
import { Queue } from "./queue.js";
import type { SolveResult } from "./result.js";

/** One simulated card, built once and open for any number of problems. */
export interface Machine {
  readonly design: Design;
  readonly host: HostProfile;
  readonly engine: Engine;
  /** Calls that overlap take their turns in order. Each gives what a fresh machine would. */
  solve(problem: Problem, options?: JobOptions): Promise<SolveResult>;
  /** Lets the calls already made finish, refuses later ones, and ends the waveform file. */
  close(): Promise<void>;
}

export async function openMachine(options: MachineOptions = {}): Promise<Machine> {
  checkOptionKeys("openMachine()", options, MACHINE_KEYS);
  return open(machineSetup(options));
}

/** Solves one problem on a machine of its own. */
export async function solve(problem: Problem, options: SolveOptions = {}): Promise<SolveResult> {
  checkOptionKeys("solve()", options, [...MACHINE_KEYS, ...JOB_KEYS]);
  const setup = machineSetup(options);
  const job: JobOptions = Object.fromEntries(JOB_KEYS.map((key) => [key, options[key]]));
  checkJob(problem, job, setup.design);
  const machine = await open(setup);
  try {
    return await machine.solve(problem, job);
  } finally {
    await machine.close();
  }
}

async function openCard(setup: MachineSetup): Promise<OpenCard> {
  const { design, host, engine, completion, replace, vcd } = setup;
  const { card, simulator } = await ENGINES[engine]({ design, host, replace, probes: vcd && probesFor(vcd) });
  let recorder: OpenCard["recorder"];
  if (vcd) {
    if (!simulator) throw new InputError(`the ${engine} engine has no signals to trace; use the rtl engine`);
    const { recordVcd } = await import("../../rtl-model/waveforms/vcd.js");
    recorder = recordVcd(simulator, { ...vcd, clockMHz: design.clockMHz });
  }
  try {
    return { setup, card, recorder, sbm: Sbm.open(new Driver([card]), completion) };
  } catch (error) {
    recorder?.close();
    throw error;
  }
}

async function open(setup: MachineSetup): Promise<Machine> {
  const { design, host, engine } = setup;
  const opened = await openCard(setup);
  const queue = new Queue();
  let closing: Promise<void> | undefined;
  return {
    design,
    host,
    engine,
    async solve(problem, options = {}) {
      if (closing) throw new InputError("the machine is closed");
      checkOptionKeys("machine.solve()", options, JOB_KEYS);
      const job = { ...options };
      checkJob(problem, job, design);
      return queue.add(() => runJob(opened, problem, job), job.signal);
    },
    close: () =>
      (closing ??= queue.add(() => {
        opened.recorder?.close();
        opened.sbm.close();
      })),
  };
}
