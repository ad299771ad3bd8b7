import { expect, test } from "vitest";
import { CrossCheckError, DesignError, DriverError, InputError, JobError } from "../../index.js";
import { openReply, replyWith } from "./thread-reply.js";

test.for([
  new InputError("no such node", { file: "graph.clq", line: 3 }),
  new DesignError("no such key"),
  new JobError("TIMEOUT: only words"),
  new CrossCheckError("they differ"),
  new DriverError("TIMEOUT", "no interrupt came"),
  Object.assign(new Error("odd"), { name: "OddError", count: 2 }),
])("$name keeps its class, stack and fields", async (error) => {
  const reply = structuredClone(await replyWith(() => Promise.reject(error)));
  const arrived = await Promise.resolve(reply)
    .then(openReply)
    .catch((thrown) => thrown);
  expect(arrived.constructor).toBe(error.constructor);
  expect(arrived).toMatchObject({ ...error, message: error.message, stack: error.stack });
});
