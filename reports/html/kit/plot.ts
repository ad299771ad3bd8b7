/** Observable Plot, drawn here once: the page holds the SVG and none of the library. */
import * as Plot from "@observablehq/plot";
import { parseHTML } from "linkedom";
import { drawing, fitted, FULL_WIDTH, type Room, textWidth } from "./drawing.js";
import { type Content, type Markup, markup, verbatim } from "./markup.js";
import { tipAttributes } from "./tips.js";

export type PlotOptions = Omit<Plot.PlotOptions, "title" | "subtitle" | "caption">;

/** A tick and its gap, in pixels. */
const TICK_ROOM = 10;

/**
 * Drawn for a wide screen and for a phone; give a function to tell the two apart.
 * A mark's `title`, made by `tip`, becomes its details. Title, legend and caption belong to `figure`.
 */
export function plot(options: PlotOptions | ((room: Room) => PlotOptions), width = FULL_WIDTH): Markup {
  const { document } = parseHTML("<html></html>");
  const draw = (room: Room): Markup => {
    const own = typeof options === "function" ? options(room) : options;
    const margins = { marginLeft: room.isNarrow ? 48 : 60, marginTop: 28, marginBottom: 42 };
    const settings = { ...margins, ...own, width: room.width, document };
    const first = Plot.plot(settings);
    const marginLeft = own.marginLeft ?? roomForTicks(first);
    const svg = marginLeft > settings.marginLeft ? Plot.plot({ ...settings, marginLeft }) : first;
    return drawing({ width: room.width, height: Number(svg.getAttribute("height")) }, [...svg.childNodes].map(copy));
  };
  return fitted(draw, typeof options === "function" ? width : (options.width ?? width));
}

/** Plot does not measure its labels, and one that is cut off loses its minus sign first. */
function roomForTicks(svg: Element): number {
  const labels = [...svg.querySelectorAll('[aria-label="y-axis tick label"] text')];
  return TICK_ROOM + Math.max(0, ...labels.map(({ textContent }) => textWidth(textContent)));
}

/** Through `markup`, so that escaping has one home. Tag and attribute names are Plot's own. */
function copy(node: Node): Content {
  if (node.nodeType === node.TEXT_NODE) return node.textContent;
  const { localName, attributes, childNodes, children } = node as Element;
  if (localName === "style" || localName === "title") return null;
  const title = [...children].find((child) => child.localName === "title");
  const pairs = [...attributes].map(({ name, value }) => markup` ${verbatim(name)}="${value}"`);
  const tag = verbatim(localName);
  return markup`<${tag}${pairs}${title && tipAttributes(title.textContent)}>${[...childNodes].map(copy)}</${tag}>`;
}
