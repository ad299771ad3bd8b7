/** An error would lose its class, name and fields on the way from a thread, so it is sent as data. */
import { DriverError } from "../../../driver/errors.js";
import { JobError } from "../../../hal/job.js";
import { DesignError, InputError, SbmError } from "../../../rtl-model/support/errors.js";
import { ElaborationError } from "../../../rtl-model/toolchain/hdl/errors.js";
import { BlackBoxError } from "../../../rtl-model/toolchain/netlist/black-boxes.js";
import { VerilatorBuildError, VerilatorError } from "../../../rtl-model/toolchain/verilator/errors.js";
import { CrossCheckError } from "./cross-check.js";
import { DeviceFaultError } from "./faults.js";

/** Those that a caller may test for, each before the class that it extends. Any other arrives as its base, under its own name. */
const CLASSES = [
  InputError,
  DesignError,
  JobError,
  CrossCheckError,
  DeviceFaultError,
  DriverError,
  ElaborationError,
  BlackBoxError,
  VerilatorBuildError,
  VerilatorError,
  SbmError,
  Error,
];

export type Reply<Value> = { readonly value: Value } | { readonly classIndex: number; readonly fields: object };

/** On the thread that does the work. */
export async function replyWith<Value>(work: () => Promise<Value>): Promise<Reply<Value>> {
  try {
    return { value: await work() };
  } catch (thrown) {
    const error = thrown instanceof Error ? thrown : new Error(String(thrown));
    return {
      classIndex: CLASSES.findIndex((errorClass) => error instanceof errorClass),
      fields: { ...error, name: error.name, message: error.message, stack: error.stack },
    };
  }
}

/** On the thread that asked for it: gives the value, or throws the error. */
export function openReply<Value>(reply: Reply<Value>): Value {
  if ("value" in reply) return reply.value;
  throw Object.assign(Object.setPrototypeOf(new Error(), CLASSES[reply.classIndex].prototype), reply.fields);
}
