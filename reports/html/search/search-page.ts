import { basename } from "node:path";
import type { Command, Input } from "../../command/rerun.js";
import { costCommand, designFileOf, searchCommand, solveCommands } from "../../search/commands.js";
import type { Candidate, Obstacle, SearchResult } from "../../search/result.js";
import {
  describeEffort,
  describeJob,
  describeMachineOf,
  describeResources,
  describeSpecification,
  NOTHING_BINDS,
} from "../../search/wording.js";
import {
  basisLabel,
  commandBox,
  type Content,
  copyBox,
  howMade,
  markup,
  note,
  page,
  paragraph,
  type Provenance,
  type Section,
  section,
  table,
} from "../kit/index.js";
import { pickedPanel, PICKING } from "../sweep/picked.js";
import { proseOf, shownAxes, shownPoint, streamSettings } from "../sweep/shown.js";
import { candidateTable, evidenceLines, headlines, labelled } from "./candidates.js";

export function searchPage(result: SearchResult, { origin, warnings, input }: Provenance): string {
  const { best, nearestMiss, runnersUp, binding, request } = result;
  const given = [(best ?? nearestMiss)!, ...runnersUp];
  const prose = proseOf(request, given);
  const candidates = given.map((candidate) => shownPoint(candidate, prose));
  const [first] = candidates;
  const commandsOf = (candidate: Candidate): Command[] => [
    ...solveCommands(candidate, result, input),
    costCommand(candidate, result),
  ];
  const obstacleTable = (obstacles: readonly Obstacle[]): Content =>
    table(obstacles, [
      { heading: "constraint", text: ({ constraint }) => constraint },
      { heading: "why", text: ({ detail }) => prose(detail) },
    ]);
  const pickable = candidates.map((candidate, place) => ({
    key: String(place + 1),
    heading: place === 0 ? "The winner" : `Place ${place + 1}`,
    summary: `${describeMachineOf(candidate)}; ${describeJob(candidate)}`,
    commands: commandsOf(candidate),
  }));
  return page({
    title: "Search for a design",
    subtitle: [origin, `Wanted: ${describeSpecification(result)}`],
    summary: [
      !best && note("nothing qualifies. These figures are the nearest miss's.", "warning"),
      headlines(first, result),
      [...warnings, ...result.warnings.map(prose)].map((warning) => note(warning, "warning")),
    ],
    sections: [
      !!nearestMiss && section("Why it fails", obstacleTable(nearestMiss.reasons)),
      section(best ? "Winner" : "Nearest miss", details(first, result, input)),
      !!best &&
        section(
          "What binds",
          binding.length > 0 ? obstacleTable(binding) : paragraph(`The winner is bound by ${NOTHING_BINDS}.`),
        ),
      runnersUp.length > 0 &&
        section(
          "Runners-up",
          paragraph("Pick a row for the commands that run it."),
          candidateTable(candidates, result),
          pickedPanel(pickable),
        ),
      made(result, first, input),
    ],
    ...PICKING,
  });
}

function details(candidate: Candidate, result: SearchResult, input: Input | undefined): Content {
  const names = input?.files.length === result.problems.length ? input.files.map((file) => basename(file)) : [];
  const solving = solveCommands(candidate, result, input);
  return [
    labelled("Design", describeMachineOf(candidate)),
    labelled("Job", describeJob(candidate)),
    labelled("Resources", describeResources(candidate), basisLabel("derived")),
    evidenceLines(candidate, result, names),
    markup`<h3>Its design file, for --design</h3>`,
    copyBox(JSON.stringify(designFileOf(candidate))),
    markup`<h3>To solve with it</h3>`,
    (solving[0].obstacles.length > 0 ? solving.slice(0, 1) : solving).map(commandBox),
    markup`<h3>To estimate its costs</h3>`,
    commandBox(costCommand(candidate, result)),
  ];
}

function made(result: SearchResult, candidate: Candidate, input: Input | undefined): Section {
  const { space, problems, where, confidence, request } = result;
  const searched = Object.entries(space).map(([key, values]) => [key, values ?? ["any positive number"]]);
  const unsearched = (settings: object): object =>
    Object.fromEntries(Object.entries(settings).filter(([key]) => !Object.hasOwn(space, key)));
  const { content, title } = howMade(searchCommand(result, input), {
    Search: {
      ...{ target: problems.map(({ target }) => target), confidence, where },
      ...{ budget: result.budget, seed: result.seed, engine: candidate.engine, toggleRate: request?.toggleRate },
    },
    Searched: shownAxes(Object.fromEntries(searched)),
    "Job, not searched": unsearched(candidate.parameters),
    Stream: streamSettings(candidate, request),
    "Design, not searched": unsearched(candidate.design),
    "Host, not searched": unsearched(candidate.host),
  });
  return section(title, labelled("Effort", describeEffort(result)), content);
}
