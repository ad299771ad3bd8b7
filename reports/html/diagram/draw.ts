import type { Scope } from "../../../rtl-model/toolchain/netlist/netlist.js";
import { amount, COLORS, drawing, eitherForm, type Markup, markup, textWidth } from "../kit/index.js";
import type { Block, BlockGraph, Connection } from "./blocks.js";
import { inColumn } from "./column.js";
import { childrenOf, type Layout, layOut, type PlacedBlock, type Style, type Wire } from "./layout.js";
import { blockLines, blockTip, connectionTip, widthOf } from "./wording.js";

export const FILLS = {
  module: COLORS["blue-wash"],
  memory: COLORS["green-wash"],
  replaced: COLORS["orange-wash"],
  plain: COLORS.paper,
};

export const INK = COLORS.black;
export const FAINT = COLORS.grey;
const LINE_HEIGHT = 15;
/** Narrower connections go without a label. */
const LABELLED_BITS = 8;

const labelOf = (connection: Connection): string => amount(widthOf(connection));

export async function drawBlocks(
  graph: BlockGraph,
  isReplaced: (scope: Scope) => boolean,
  isLeftmost: Style["isLeftmost"] = () => false,
): Promise<Markup> {
  const wiresAt = (block: Block): number =>
    Math.max(...(["from", "to"] as const).map((end) => graph.connections.filter((each) => each[end] === block).length));
  const style: Style = {
    isLeftmost,
    block(block) {
      if (block.kind === "operator") return { width: 26, height: 26 };
      const lines = blockLines(block);
      const [width, height] = [Math.max(56, 16 + Math.max(...lines.map(textWidth))), 14 + LINE_HEIGHT * lines.length];
      return { width, height: Math.max(height, 14 * wiresAt(block)) };
    },
    label: (connection) =>
      widthOf(connection) < LABELLED_BITS ? undefined : { width: textWidth(labelOf(connection)) + 2, height: 12 },
  };
  const layout = await layOut(graph, style);
  const draw = (form: Layout): Markup =>
    drawing(form, [form.boxes.map((box) => drawBox(box, isReplaced)), form.wires.map(drawWire)]);
  return eitherForm(draw(layout), draw(inColumn(layout)), layout.width);
}

function drawBox({ x, y, width, height, block }: PlacedBlock, isReplaced: (scope: Scope) => boolean): Markup {
  const isFrame = childrenOf(block).length > 0;
  const isUsers = block.kind === "module" && !isFrame && isReplaced(block.scope);
  const ownFill = block.kind === "module" || block.kind === "memory" ? FILLS[block.kind] : FILLS.plain;
  const fill = isUsers ? FILLS.replaced : isFrame ? FILLS.plain : ownFill;
  const radius = block.kind === "module" ? 4 : block.kind === "memory" ? 0 : 13;
  const outline = (shift: number): Markup =>
    markup`x="${x + shift}" y="${y + shift}" width="${width}" height="${height}" rx="${radius}" fill="${fill}" stroke="${isFrame ? FAINT : INK}"`;
  const stack = block.kind === "module" && block.copies > 1 && [6, 3].map((shift) => markup`<rect ${outline(shift)}/>`);

  const [name, detail] = blockLines(block);
  const top = y + height / 2 + 4 - (detail ? LINE_HEIGHT / 2 : 0);
  const text = isFrame
    ? markup`<text x="${x + 8}" y="${y + 17}" text-anchor="start" font-weight="600">${name}${detail && ` (${detail})`}</text>`
    : markup`<text x="${x + width / 2}" y="${top}" font-weight="600">${name}</text>${
        detail && markup`<text x="${x + width / 2}" y="${top + LINE_HEIGHT}" font-size="11">${detail}</text>`
      }`;
  return markup`${stack}<rect ${outline(0)} data-tip="${blockTip(block)}"/>${text}\n`;
}

function drawWire({ connection, points, label }: Wire): Markup {
  const bits = widthOf(connection);
  const thickness = Math.max(1, Math.log2(bits) / 4);
  const color = bits < LABELLED_BITS ? FAINT : INK;
  const [before, end] = points.slice(-2);
  const angle = Math.round((Math.atan2(end.y - before.y, end.x - before.x) * 180) / Math.PI);
  const head = 2.5 + thickness / 1.5;
  // The line stops inside its arrowhead.
  const stop = {
    x: end.x - 5 * Math.sign(Math.round(end.x - before.x)),
    y: end.y - 5 * Math.sign(Math.round(end.y - before.y)),
  };
  const path = [...points.slice(0, -1), stop].map(({ x, y }) => `${x.toFixed(1)},${y.toFixed(1)}`).join(" ");
  return markup`<g fill="none" stroke="${color}" stroke-width="${thickness.toFixed(1)}" data-tip="${connectionTip(connection)}">
<polyline points="${path}" stroke="transparent" stroke-width="9"/><polyline points="${path}"/>
<path d="M0,0 l-8,${-head} v${2 * head} z" transform="translate(${end.x} ${end.y}) rotate(${angle})" fill="${color}" stroke="none"/></g>${
    label &&
    markup`<text x="${label.x + label.width / 2}" y="${label.y + 10}" font-size="11"${connection.from !== connection.to && markup` class="on-wire"`}>${labelOf(connection)}</text>`
  }\n`;
}
