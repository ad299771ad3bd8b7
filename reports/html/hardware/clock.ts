import type { ClockReport } from "../../../rtl-model/toolchain/resources/report.js";
import { shownPath } from "../../command/paths.js";
import { clocksOf, misfitNote, moduleLabel, nanoseconds as ns, pathsOf } from "../../resources/clock-text.js";
import { amount, bars, COLORS, type Content, figure, FULL_WIDTH, note, table } from "../kit/index.js";

/** The longest register-to-register path, hop by hop against the clock's period. */
function criticalPath(clock: ClockReport): Content {
  const { basis, path, limitedBy } = clock;
  const { askedMHz, plausibleMHz, delayNs } = clock.domains?.[0] ?? clock;
  const where = limitedBy === undefined ? "" : ` on the clock "${limitedBy}"`;
  const periodNs = 1000 / askedMHz;
  let arrival = 0;
  const hops = path.map((hop) => ({ ...hop, from: arrival, to: (arrival += hop.delayNs) }));
  const rows = hops
    .filter((hop) => hop.delayNs > 0)
    .map(({ what, from, to, delayNs }) => ({
      name: what,
      from,
      to,
      label: ns(delayNs),
      color: to > periodNs ? COLORS.red : COLORS.blue,
    }));
  const caption =
    `The path${where} takes ${ns(delayNs)}, which allows ${amount(plausibleMHz, 3)} MHz. The dashed line is the period of ` +
    `${ns(periodNs)} at ${askedMHz} MHz. Delays are the device file's figures for each operator; nothing is placed or routed.`;
  return [
    figure(
      { title: "The longest path between registers", basis, caption },
      bars(rows, { axis: "ns after the clock's edge", width: FULL_WIDTH, limit: periodNs }),
    ),
    table(hops, [
      { heading: "Signal", text: ({ signal }) => signal },
      { heading: "What", text: ({ what }) => what },
      { heading: "Source", text: ({ source }) => source && shownPath(source) },
      { heading: "Delay", basis, number: ({ delayNs }) => delayNs, format: ns },
      { heading: "Arrival", basis, number: ({ to }) => to, format: ns },
    ]),
  ];
}

/** Down to MM and TE. */
const MODULE_DEPTH = 3;

/** Each clock if there are several, the worst paths and each module's worst; then the longest path, hop by hop. */
export function timingAnalysis(clock: ClockReport): Content {
  const { basis, domains, paths } = clock as Partial<ClockReport>;
  // A stored result may have the longest path alone.
  if (!paths) return criticalPath(clock);
  type Row = { readonly delayNs: number; readonly slackNs: number; readonly plausibleMHz: number };
  const figures = [
    { heading: "Delay", basis, number: ({ delayNs }: Row) => delayNs, format: ns },
    { heading: "Slack", basis, number: ({ slackNs }: Row) => slackNs, format: ns },
    { heading: "MHz limit", basis, number: ({ plausibleMHz }: Row) => plausibleMHz, format: String },
  ];
  const ofDomain = domains ? [{ heading: "Clock", text: ({ domain }: { domain: string }) => domain }] : [];
  const misfit = misfitNote(clock.routing);
  return [
    misfit && note(`${misfit}.`, "warning"),
    domains &&
      table(clocksOf(clock), [
        { heading: "Clock", text: ({ label }) => label },
        { heading: "MHz asked", basis, number: ({ askedMHz }) => askedMHz, format: String },
        ...figures,
        {
          heading: "MHz of a build",
          text: ({ rangeMHz }) => rangeMHz.join(" to "),
          sortBy: ({ rangeMHz }) => rangeMHz[0],
        },
      ]),
    table(pathsOf(clock), [
      { heading: "Worst paths: to", text: ({ to }) => to },
      ...figures,
      { heading: "From", text: ({ from }) => from },
      { heading: "Source", text: ({ source }) => source && shownPath(source) },
      ...ofDomain,
      { heading: "Like endpoints", basis: "derived", number: ({ copies }) => copies, format: String },
    ]),
    table(
      clock.modules.filter(({ depth }) => depth <= MODULE_DEPTH),
      [
        { heading: "Module", text: (module) => moduleLabel(module.name, module.instances) },
        ...figures,
        { heading: "Worst endpoint", text: ({ to }) => to },
        ...ofDomain,
      ],
    ),
    criticalPath(clock),
  ];
}
