import type { ResourceReport } from "../../../rtl-model/toolchain/resources/report.js";
import { amount, bars, COLORS, type Content, figure, FULL_WIDTH, table } from "../kit/index.js";

/** The longest register-to-register path, hop by hop against the clock's period. */
export function criticalPath(clock: ResourceReport["clock"]): Content {
  const { basis, path, limitedBy } = clock;
  const { askedMHz, plausibleMHz, delayNs } = clock.domains?.[0] ?? clock;
  const where = limitedBy === undefined ? "" : ` on the clock "${limitedBy}"`;
  const periodNs = 1000 / askedMHz;
  let arrival = 0;
  const hops = path.map((hop) => ({ ...hop, from: arrival, to: (arrival += hop.delayNs) }));
  const ns = (value: number): string => `${value.toFixed(2)} ns`;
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
      { heading: "Source", text: ({ source }) => source },
      { heading: "Delay", basis, number: ({ delayNs }) => delayNs, format: ns },
      { heading: "Arrival", basis, number: ({ to }) => to, format: ns },
    ]),
  ];
}
