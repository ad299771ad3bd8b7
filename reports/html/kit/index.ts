/** What every HTML report is built from. Plot is slow to load, so reach a report through `import()`. */
export {
  basisLabel,
  facts,
  figure,
  folded,
  type KeyFigure,
  keyFigures,
  type Legend,
  legendOf,
  note,
  paragraph,
  sideBySide,
} from "./blocks.js";
export { amount, compact, decimals, duration, fixedPercent, percent, significant } from "../../text/numbers.js";
export { type Bar, barPlot, bars } from "./bars.js";
export { COLORS } from "./colors.js";
export { drawing, eitherForm, fitted, FULL_WIDTH, HALF_WIDTH, NARROW_WIDTH, type Room, textWidth } from "./drawing.js";
export { commandBox, copyBox, howMade } from "./how-made.js";
export { type Content, type Markup, markup } from "./markup.js";
export { page, type Page, type Provenance, type Section, section } from "./page.js";
export { plot, type PlotOptions } from "./plot.js";
export { type Column, table } from "./table.js";
export { tip, type TipRow } from "./tips.js";
