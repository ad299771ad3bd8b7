/** Chooses the stocks of every month, as a study. */
import { InputError } from "../../../../rtl-model/support/errors.js";
import { describeLeftOut, type LeftOut } from "../../../inputs/market/left-out.js";
import type { PriceTable } from "../../../inputs/market/price-table.js";
import type { Universe } from "../../../inputs/market/universe.js";
import { count } from "../../../../rtl-model/support/basics/wording.js";
import { modulesOf } from "../../../inputs/modules/replace.js";
import { chooseJobs } from "../../../solving/solver/cross-check.js";
import { whyNotFast } from "../../../solving/solver/engines.js";
import { Labeller } from "../../runner/circuits.js";
import type { StudyOptions } from "../../runner/options.js";
import { runStudy } from "../../runner/run-study.js";
import type { Calendar } from "../inputs/calendar.js";
import type { Findings } from "../inputs/findings.js";
import type { Settings } from "../options.js";
import type { MonthSelections, SelectionInput, SelectionItem } from "./month-worker.js";

/** The prices, and which of their months and stocks a backtest uses. */
export interface Market {
  readonly table: PriceTable;
  readonly calendar: Calendar;
  readonly universe: Universe;
}

function itemsOf({ windows }: Calendar, { theta, parameters, crossCheck }: Settings): readonly SelectionItem[] {
  if (crossCheck === 0) return windows;
  const jobs = chooseJobs(new Array<number>(windows.length * theta.length).fill(parameters.seed), crossCheck);
  return windows.map((window, choice) => ({
    ...window,
    crossChecked: theta.filter((_, place) => jobs.has(choice * theta.length + place)),
  }));
}

/** Each stock once for each reason, however many months it was left out of. */
function reportIneligible(choices: readonly MonthSelections[], findings: Findings): LeftOut[] {
  const groups = choices.flatMap(({ leftOut }) => leftOut);
  return [...new Set(groups.map(({ reason }) => reason))].map((reason) => {
    const months = groups.filter((group) => group.reason === reason);
    const items = [...new Set(months.flatMap((group) => group.items))];
    const group: LeftOut = { what: "stock", reason, count: items.length, items };
    const most = Math.max(...months.map((month) => month.count));
    const when = `${months.length} of ${count(choices.length, "selection")}, at most ${most} in one`;
    findings.add("selection", { leftOut: [group], warnings: [`${describeLeftOut(group)} (in ${when})`] });
    return group;
  });
}

/** One result for each window of the calendar. */
export async function selectAll(
  market: Market,
  settings: Settings,
  options: StudyOptions,
  findings: Findings,
): Promise<MonthSelections[]> {
  const { table, calendar, universe } = market;
  const { design, host, engine, completion, replace } = settings.machine;
  const [labeller, modules] = [new Labeller(), await modulesOf(replace)];
  // What the card would refuse is refused before any thread or task starts.
  modules.replaced(design);
  const refusal = engine === "fast" && (await whyNotFast(design, modules));
  if (refusal) throw new InputError(`${refusal}; use the rtl engine`);
  const shared: SelectionInput = {
    ...{ prices: table, universe: { rule: universe.rule, members: universe.members } },
    ...{ theta: settings.theta, parameters: settings.parameters, design, host, engine, completion },
    ...(replace && { replace: labeller.labelsOf(replace), circuit: modules.fingerprint(design) }),
  };
  const worker = new URL("./month-worker.js", import.meta.url);
  const items = itemsOf(calendar, settings);
  const choices = await runStudy<MonthSelections>(
    { name: "backtest", worker, shared, items, modules: labeller.sources },
    options,
  );

  const ineligible = reportIneligible(choices, findings);
  if (choices.some(({ stocks }) => stocks.length > 0)) return choices;
  const reasons = [...universe.leftOut, ...ineligible].map(describeLeftOut).join("; ");
  throw new InputError(`no stock is eligible in any month from ${calendar.from} to ${calendar.to}: ${reasons}`);
}
