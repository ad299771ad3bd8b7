import { shownPath } from "../../../reports/command/paths.js";
import { type Markup, markup } from "../../../reports/html/kit/index.js";

/** The whole path of a source file, before its line number. */
const SOURCE_PLACE = /(?<=^|[\s("'])(?:file:\/\/)?((?:\/|[A-Z]:\\)[^\n:"]*?\.\w+)(?=:\d)/g;

/** An assertion or a fault in a file outside the project names it by its whole path. */
export function withShownPlaces(text: string): string {
  return text.replace(SOURCE_PLACE, (_, path: string) => shownPath(path));
}

/** What a bench or a tool said, line for line. */
export function messageBox(text: string): Markup {
  return markup`<pre class="message">${withShownPlaces(text)}</pre>`;
}
