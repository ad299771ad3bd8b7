import type { ClockSummary, ResourceSummary } from "../../../rtl-model/toolchain/resources/report.js";
import { closingText, independentClocks, misfitNote } from "../../resources/clock-text.js";
import { demandsOf, resourceName } from "../../resources/demands.js";
import { amount, type KeyFigure, percent } from "../kit/index.js";

type Limit = Pick<ClockSummary, "askedMHz" | "plausibleMHz"> & Partial<Pick<ClockSummary, "rangeMHz">>;

export function hardwareHeadlines(summary: ResourceSummary): KeyFigure[] {
  const { fits, device, basis, clock } = summary;
  // A stored result may lack this and the range.
  const { routing } = clock as Partial<typeof clock>;
  const fullest = demandsOf(summary).reduce((most, demand) => (demand.share > most.share ? demand : most));
  const limit = (name: string, { askedMHz, plausibleMHz, rangeMHz }: Limit): KeyFigure => {
    const asked = `${askedMHz} MHz asked for${askedMHz > plausibleMHz ? ", which is too fast" : ""}`;
    const built = misfitNote(routing) ?? (rangeMHz && closingText(rangeMHz, routing));
    return {
      name,
      value: `${amount(plausibleMHz, 3)} MHz`,
      basis: clock.basis,
      note: built ? `${asked}; ${built}` : asked,
    };
  };
  return [
    {
      name: "Device",
      value: !fits ? "does not fit" : routing?.warning ? "too full to route" : "fits",
      basis,
      note: `${device.title}: ${resourceName(fullest.key, fullest.unit)} at ${percent(fullest.share)}`,
    },
    limit("Clock limit", clock),
    ...independentClocks(clock).map((domain) => limit(`Limit of the clock "${domain.name}"`, domain)),
  ];
}
