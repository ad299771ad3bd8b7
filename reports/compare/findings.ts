/** Says who wins, whichever side that is. */
import { SOLVER_NAMES } from "./names.js";
import type { GraphGroup, SolverSummary } from "./result.js";

type Figures = Omit<GraphGroup, "findings">;

const SUBJECTS = { ...SOLVER_NAMES, exact: "The exact solver", greedy: "Greedy", ils: "Local search" };

export function findingsOf(group: Figures): string[] {
  const [sbm, ...rivals] = group.solvers;
  const on = (graphs: number): string => (group.graphs === 1 ? "" : ` on ${graphs} of ${group.graphs} graphs`);
  const sentences = [
    sbm.solved < group.graphs && `The SBM has no valid run${on(group.graphs - sbm.solved)}.`,
    group.proved > 0 && exactness(group, sbm),
    ...rivals.map((rival) => verdict(rival, sbm, on)),
  ];
  return sentences.filter((sentence) => sentence !== false);
}

function exactness({ graphs, proved, worstShortfall }: Figures, { optimal }: SolverSummary): string {
  if (graphs === 1) return optimal ? "The SBM is exact." : `The SBM is ${worstShortfall} short of the optimum.`;
  const among = proved === graphs ? `${graphs} graphs` : `the ${proved} with a proved optimum`;
  const rest = optimal < proved ? `, and at most ${worstShortfall} short on the rest` : "";
  return `The SBM is exact on ${optimal} of ${among}${rest}.`;
}

function verdict(rival: SolverSummary, sbm: SolverSummary, on: (graphs: number) => string): string | false {
  const { solver, larger, smaller, sooner, solved, meanMs } = rival;
  const wins = [
    larger && `a larger set${on(larger)}`,
    sooner && `a set as large in less than the SBM's projected time${on(sooner)}`,
  ].filter(Boolean);
  const subject = SUBJECTS[solver];
  if (wins.length > 0) {
    const finds = `it finds ${wins.join(", and ")}`;
    if (!smaller) return `${subject} beats the SBM: ${finds}.`;
    return `${subject} sometimes beats the SBM: ${finds}. Its set is smaller${on(smaller)}.`;
  }
  if (solved === 0) return rival.timeLimits > 0 && `${subject} gives no set within the time limit.`;
  if (!smaller) return `${subject} matches the SBM's size${on(solved)}, but later than its projected time.`;
  const isQuicker = rival.timeLimits === 0 && meanMs! < sbm.meanMs!;
  const when = isQuicker ? ", in less time" : rival.timeLimits > 0 ? `, and was stopped${on(rival.timeLimits)}` : "";
  return `${subject} finds a smaller set than the SBM${on(smaller)}${when}.`;
}
