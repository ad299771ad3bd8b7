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
export { type ClockDomain, mainClock } from "../netlist/clocks.js";
export { clockDomain, type ClockOptions } from "./clock-domain.js";
export type { Register, RegisterOptions, Wire } from "./drivable.js";
export { elaborate, type ElaborateOptions } from "./elaborate.js";
export { ElaborationError } from "./errors.js";
export type { BlackBoxOptions } from "./external.js";
export { counter, type CounterOptions, field, firstOf, flag, repack, select, selectLanes } from "./helpers.js";
export type { Memory, MemoryOptions } from "./memory.js";
export {
  atStage,
  type Connections,
  type ConnectionsTo,
  defineModule,
  type Inputs,
  type InputTypes,
  type LatencyRule,
  type ModuleDefinition,
  type ModuleOptions,
  onClock,
  onlyIf,
  type Outputs,
  type Ports,
  type Replacements,
  steady,
  type TypedModule,
  validBit,
} from "./definition.js";
export type { InputType } from "../netlist/outline.js";
export { latencyOf, type LatencyOptions, portsOf, type PortTypes } from "./inspect.js";
export type { ModuleBuilder } from "./module.js";
export { concat, joinLanes, mux, type Operand, type Signal, type StateOptions } from "./signal.js";
export type { StateMachine, Transition } from "./state-machine.js";
export { fires, type Stream, type StreamOutput } from "./stream.js";
