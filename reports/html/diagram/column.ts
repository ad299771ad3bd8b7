/** A diagram for a phone: its blocks in one column, with wires that go on at the right and wires that go back at the left. */
import { NARROW_WIDTH } from "../kit/index.js";
import type { Block } from "./blocks.js";
import { childrenOf, type Layout, type PlacedBlock, type Wire } from "./layout.js";

const BOX = { width: 150, leastHeight: 30 };
const FRAME = { side: 8, top: 24, bottom: 8 };
const GAP = 24;
const WIDEST_PITCH = 11;
const PORT_PITCH = 7;
/** Room for an arrowhead. */
const STUB = 12;

/** The blocks keep the order that they have from left to right in `wide`. */
export function inColumn(wide: Layout): Layout {
  const placed = new Map(wide.boxes.map((box) => [box.block, box]));
  const inOrder = (blocks: readonly Block[]): Block[] =>
    blocks.toSorted((a, b) => placed.get(a)!.x - placed.get(b)!.x || placed.get(a)!.y - placed.get(b)!.y);
  const inner = new Set(wide.boxes.flatMap(({ block }) => childrenOf(block)));
  const roots = inOrder([...placed.keys()].filter((block) => !inner.has(block)));
  const leavesOf = (block: Block): Block[] =>
    childrenOf(block).length > 0 ? inOrder(childrenOf(block)).flatMap(leavesOf) : [block];
  const depthOf = (block: Block): number => Math.max(0, ...childrenOf(block).map((child) => 1 + depthOf(child)));
  const rows = roots.flatMap(leavesOf);

  const routes = wide.wires.map((wire) => {
    const [from, to] = [wire.connection.from, wire.connection.to].map((block) => rows.indexOf(block));
    return { wire, from, to, side: to === from + 1 ? 0 : to > from ? 1 : -1, lane: 0 };
  });
  type Route = (typeof routes)[number];
  const span = ({ from, to }: Route): number[] => [Math.min(from, to), Math.max(from, to)];
  routes.sort((a, b) => Math.abs(a.to - a.from) - Math.abs(b.to - b.from));
  routes.forEach((route, index) => {
    const meets = (other: Route): boolean =>
      other.side === route.side && span(other)[0] <= span(route)[1] && span(route)[0] <= span(other)[1];
    const taken = new Set(routes.slice(0, index).flatMap((other) => (meets(other) ? other.lane : [])));
    while (taken.has(route.lane)) route.lane++;
  });
  const portsOf = (row: number, side: number): [Route, "from" | "to"][] =>
    routes.flatMap((route) =>
      (["to", "from"] as const).flatMap((end): [Route, typeof end][] =>
        route.side === side && route[end] === row ? [[route, end]] : [],
      ),
    );

  const [left, right] = [-1, 1].map((side) =>
    Math.max(0, ...routes.map((one) => (one.side === side ? one.lane + 1 : 0))),
  );
  const half = BOX.width / 2 + FRAME.side * Math.max(...roots.map(depthOf)) + STUB;
  const pitch = Math.min(WIDEST_PITCH, (NARROW_WIDTH - 2 * half) / Math.max(1, left + right));
  const centre = NARROW_WIDTH / 2 + ((left - right) * pitch) / 2;

  let bottom = 2;
  const place = (block: Block): PlacedBlock[] => {
    const y = bottom;
    const children = inOrder(childrenOf(block));
    if (children.length === 0) {
      const ports = Math.max(...[-1, 1].map((side) => portsOf(rows.indexOf(block), side).length));
      const least = block.kind === "module" || block.kind === "memory" ? BOX.leastHeight + 14 : BOX.leastHeight;
      const height = Math.max(least, PORT_PITCH * (ports + 1));
      bottom += height + GAP;
      return [{ block, x: centre - BOX.width / 2, y, width: BOX.width, height }];
    }
    bottom += FRAME.top;
    const held = children.flatMap(place);
    bottom += FRAME.bottom;
    const width = BOX.width + 2 * FRAME.side * depthOf(block);
    return [{ block, x: centre - width / 2, y, width, height: bottom - GAP - y }, ...held];
  };
  const boxes = roots.flatMap(place);
  const boxAt = (row: number): PlacedBlock => boxes.find(({ block }) => block === rows[row])!;

  const wires = routes.map((route): Wire => {
    const { wire, side, lane } = route;
    const { connection, label } = wire;
    if (side === 0) {
      // At the right, clear of a frame's name.
      const [above, below, x] = [boxAt(route.from), boxAt(route.to), centre + BOX.width / 2 - 14];
      const y = above.y + above.height;
      const points = [y, below.y].map((at) => ({ x, y: at }));
      return { connection, points, label: label && { ...label, x: x - 9 - label.width, y: y + 9 } };
    }
    const [start, end] = (["from", "to"] as const).map((which) => {
      const [{ y, height }, ports] = [boxAt(route[which]), portsOf(route[which], side)];
      const port = ports.findIndex(([other, otherEnd]) => other === route && otherEnd === which);
      return { x: centre + (side * BOX.width) / 2, y: y + (height * (port + 1)) / (ports.length + 1) };
    });
    const x = centre + side * (half + lane * pitch);
    return { connection, points: [start, { x, y: start.y }, { x, y: end.y }, end] };
  });
  return { width: NARROW_WIDTH, height: bottom - GAP + 8, boxes, wires };
}
