/** Three significant digits: "91.9%", "0.0242%". */
export function percent(fraction: number): string {
  return `${(100 * fraction).toLocaleString("en-US", { maximumSignificantDigits: 3 })}%`;
}
