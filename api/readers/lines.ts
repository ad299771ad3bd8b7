/** Visits the lines of a text, numbered from 1, without holding them all at once. */
export function forEachLine(text: string, visit: (content: string, line: number) => void): void {
  for (let start = 0, line = 1; start < text.length; line++) {
    const found = text.indexOf("\n", start);
    const end = found < 0 ? text.length : found;
    visit(text.slice(start, end), line);
    start = end + 1;
  }
}

export function firstLines(text: string, lines: number): string {
  return text.split("\n", lines).join("\n");
}
