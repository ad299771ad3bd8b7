/** Time zones, as a file or the user names them. */

/** Minutes ahead of UTC at an instant, which is in milliseconds since 1970. */
export type TimeZone = (instant: number) => number;

const MINUTE = 60_000;

/** Hours ahead of UTC. CST and IST are missing because each has several meanings. */
const ABBREVIATIONS = new Map(
  Object.entries({
    ...{ est: -5, edt: -4, cdt: -5, mst: -7, mdt: -6, pst: -8, pdt: -7 },
    ...{ wet: 0, west: 1, bst: 1, cet: 1, cest: 2, mez: 1, mesz: 2, eet: 2, eest: 3, msk: 3 },
    ...{ hkt: 8, sgt: 8, jst: 9, kst: 9, aest: 10, aedt: 11, nzst: 12, nzdt: 13 },
  }),
);
const MOST_HOURS_FROM_UTC = 14;
const named = new Map<string, TimeZone | undefined>();

/** "UTC", "+09:00" or "GMT-5". */
function fixedZone(name: string): TimeZone | undefined {
  if (/^(?:z|utc?|gmt)$/i.test(name)) return () => 0;
  const [, sign, hours, minutes = "0"] = /^(?:utc|gmt)? ?([+-])(\d\d?)(?::?([0-5]\d))?$/i.exec(name) ?? [];
  if (sign === undefined || Number(hours) > MOST_HOURS_FROM_UTC) return undefined;
  const offset = Number(`${sign}1`) * (60 * Number(hours) + Number(minutes));
  return () => offset;
}

function regionalZone(timeZone: string): TimeZone | undefined {
  let format: Intl.DateTimeFormat;
  try {
    format = new Intl.DateTimeFormat("en-US", { timeZone, timeZoneName: "longOffset" });
  } catch {
    return undefined;
  }
  return (instant) => {
    const [, sign = "+", hours = 0, minutes = 0] = /GMT([+−-])(\d\d):(\d\d)/.exec(format.format(instant)) ?? [];
    return (sign === "+" ? 1 : -1) * (60 * Number(hours) + Number(minutes));
  };
}

/** An IANA name or an offset. Abbreviations are none: Intl takes BST for Bangladesh, and EST has no summer time. */
export function namedZone(name: string): TimeZone | undefined {
  if (!named.has(name)) named.set(name, fixedZone(name) ?? (/^[a-z]{3}$/i.test(name) ? undefined : regionalZone(name)));
  return named.get(name);
}

/** What follows a time of day, in lower case. There an abbreviation does say whether it is summer time. */
export function writtenZone(name: string): TimeZone | undefined {
  const hours = ABBREVIATIONS.get(name);
  return hours === undefined ? namedZone(name === "et" ? "America/New_York" : name) : () => 60 * hours;
}

/** YYYY-MM-DD. */
export function dayIn(zone: TimeZone, instant: number): string {
  return new Date(instant + zone(instant) * MINUTE).toISOString().slice(0, 10);
}

/** When the zone's clocks show that many minutes into that day. */
export function instantOf(zone: TimeZone, day: string, minutes: number): number {
  const clock = Date.parse(day) + minutes * MINUTE;
  return clock - zone(clock - zone(clock) * MINUTE) * MINUTE;
}
