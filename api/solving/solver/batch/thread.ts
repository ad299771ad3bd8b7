/** What each thread of a batch runs. */
import type { Outcome } from "../card.js";
import { type Reply, replyWith } from "../thread-reply.js";
import { type Assignment, cardKeeper } from "./card-keeper.js";

const run = cardKeeper();

export default (assignment: Assignment): Promise<Reply<Outcome>> => replyWith(() => run(assignment));
