/** SVG that fits the page, with text that stays legible. */
import { type Content, type Markup, markup } from "./markup.js";

export const FULL_WIDTH = 1040;
export const HALF_WIDTH = 500;
/** What a phone of 360 px leaves. */
export const NARROW_WIDTH = 330;

/** Below this share of its width, a drawing gives way to its narrow form, or else scrolls. */
export const LEAST_SCALE = 0.8;
const LEAST_DIAGRAM_SCALE = 0.7;

/** The widths for which the style sheet has a rule. The last needs the full page. */
export const WIDE_FORMS = [HALF_WIDTH, 750, FULL_WIDTH, FULL_WIDTH / LEAST_SCALE];

export interface Room {
  readonly width: number;
  readonly isNarrow: boolean;
}

/** Room for a label, in pixels. Generous, since the reader's font is not known. */
export function textWidth(text: string): number {
  return Math.ceil(7.2 * text.length);
}

export function drawing({ width, height }: { width: number; height: number }, content: Content): Markup {
  // The widest diagrams shrink a little further rather than scroll on a full page.
  const least = Math.min(LEAST_SCALE * width, Math.max(FULL_WIDTH, LEAST_DIAGRAM_SCALE * width));
  const limits = `--least:${Math.round(least)}px;--width:${width}px`;
  return markup`<svg viewBox="0 0 ${width} ${height}" style="${limits}">${content}</svg>`;
}

/** Two forms of one drawing, of which the style sheet shows the one that fits. */
export function eitherForm(wide: Content, narrow: Content, width = FULL_WIDTH): Markup {
  if (LEAST_SCALE * width <= NARROW_WIDTH) return markup`${wide}`;
  const size = WIDE_FORMS.find((limit) => width <= limit) ?? WIDE_FORMS.at(-1);
  return markup`<div class="forms up-to-${size}"><div class="wide">${wide}</div><div class="narrow">${narrow}</div></div>`;
}

export function fitted(draw: (room: Room) => Content, width = FULL_WIDTH): Markup {
  return eitherForm(draw({ width, isNarrow: false }), draw({ width: NARROW_WIDTH, isNarrow: true }), width);
}
