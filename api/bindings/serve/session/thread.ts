/** What the server's second thread runs. It takes requests and then `null`, and answers `null` when it has closed. */
import { parentPort } from "node:worker_threads";
import { type Frame, REQUEST } from "../wire/frame.js";
import { Session } from "./session.js";

const port = parentPort!;
const session = new Session((reply) => port.postMessage(reply, [reply.text.buffer as ArrayBuffer]));
let answered = Promise.resolve();

port.on("message", async (request: Frame | null) => {
  if (request && request.type !== REQUEST.cancel) {
    answered = session.answer(request);
    return;
  }
  session.cancel();
  if (request) return;
  await answered;
  await session.close();
  port.postMessage(null);
});
