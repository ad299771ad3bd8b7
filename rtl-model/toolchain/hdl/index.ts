/** Everything needed to write a module. */
export {
  bfloat16,
  bit,
  bits,
  bitsFor,
  fixed,
  float16,
  float32,
  signed,
  type SignalType,
  vector,
} from "../../support/numbers/types.js";
export type { LaneValue, Value } from "../../support/numbers/values.js";
export { type Bus, busIn, busOut, into } from "./bus.js";
export type { Register, Wire } from "./drivable.js";
export { elaborate, type ElaborateOptions } from "./elaborate.js";
export { ElaborationError } from "./errors.js";
export { counter, type CounterOptions, field, firstOf, flag, repack, select, selectLanes } from "./helpers.js";
export type { Memory, MemoryOptions } from "./memory.js";
export {
  type Connections,
  defineModule,
  type ModuleBuilder,
  type ModuleDefinition,
  type Outputs,
  type Ports,
  type Replacements,
} from "./module.js";
export { concat, joinLanes, mux, type Operand, type Signal, type StateOptions } from "./signal.js";
export type { StateMachine, Transition } from "./state-machine.js";
export { fires, type Stream, type StreamOutput } from "./stream.js";
