const LONGEST_QUOTE = 40;
const LONGEST_LIST = 5;

/** A value as a message shows it. Text is quoted, cut short and escaped, so that a file cannot drive the terminal. */
export function show(value: unknown): string {
  if (typeof value === "string") {
    return JSON.stringify(value.length > LONGEST_QUOTE ? `${value.slice(0, LONGEST_QUOTE)}...` : value);
  }
  if (typeof value === "bigint") return `${value}n`;
  if (Array.isArray(value)) return `an array of ${value.length}`;
  if (typeof value === "function") return "a function";
  return typeof value === "object" && value !== null ? "an object" : String(value);
}

/** "1 stock", "2,048 stocks". */
export function count(amount: number, noun: string): string {
  return `${String(amount).replace(/\B(?=(\d{3})+$)/g, ",")} ${noun}${amount === 1 ? "" : "s"}`;
}

/** The first few items, and how many follow. */
export function firstFew(items: readonly (string | number)[], total = items.length): string {
  const shown = items.slice(0, LONGEST_LIST).join(", ");
  return total > LONGEST_LIST ? `${shown} and ${total - LONGEST_LIST} more` : shown;
}
