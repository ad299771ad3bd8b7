/** Places blocks in layers and routes right-angled wires between them, with ELK. */
import elkjs, { type ElkExtendedEdge, type ElkNode } from "elkjs";
import type { Block, BlockGraph, Connection } from "./blocks.js";

interface Box {
  readonly x: number;
  readonly y: number;
  readonly width: number;
  readonly height: number;
}

export interface PlacedBlock extends Box {
  readonly block: Block;
}

type Size = Pick<Box, "width" | "height">;

export interface Wire {
  readonly connection: Connection;
  readonly points: readonly { readonly x: number; readonly y: number }[];
  readonly label?: Box;
}

export interface Layout extends Size {
  /** A module comes before what it holds. */
  readonly boxes: readonly PlacedBlock[];
  readonly wires: readonly Wire[];
}

export interface Style {
  isLeftmost(block: Block): boolean;
  block(block: Block): Size;
  label(connection: Connection): Size | undefined;
}

export function childrenOf(block: Block): readonly Block[] {
  return block.kind === "module" ? block.children : [];
}

const SPACING = {
  "elk.spacing.nodeNode": "18",
  "elk.spacing.edgeNode": "12",
  "elk.spacing.edgeEdge": "10",
  "elk.spacing.edgeLabel": "2",
  "elk.spacing.nodeSelfLoop": "14",
  "elk.layered.spacing.nodeNodeBetweenLayers": "11",
  "elk.layered.spacing.edgeNodeBetweenLayers": "14",
  "elk.layered.spacing.edgeEdgeBetweenLayers": "8",
  "elk.layered.nodePlacement.strategy": "NETWORK_SIMPLEX",
};

export async function layOut({ blocks, connections }: BlockGraph, style: Style): Promise<Layout> {
  const nodeOf = (block: Block): ElkNode => {
    const children = childrenOf(block).map(nodeOf);
    const layer = { "elk.layered.layering.layerConstraint": style.isLeftmost(block) ? "FIRST" : "NONE" };
    if (children.length === 0) return { id: block.id, ...style.block(block), layoutOptions: layer };
    return {
      id: block.id,
      children,
      layoutOptions: { ...SPACING, "elk.padding": "[top=30,left=12,bottom=12,right=12]" },
    };
  };
  const edgeOf = (connection: Connection, index: number): ElkExtendedEdge => {
    const size = style.label(connection);
    const labels = size && [
      { text: "label", ...size, layoutOptions: { "elk.edgeLabels.inline": String(connection.from !== connection.to) } },
    ];
    return { id: `${index}`, sources: [connection.from.id], targets: [connection.to.id], labels };
  };
  const graph = await new elkjs.default().layout<ElkNode>({
    id: "sheet",
    children: blocks.map(nodeOf),
    edges: connections.map(edgeOf),
    layoutOptions: {
      ...SPACING,
      "elk.direction": "RIGHT",
      "elk.hierarchyHandling": "INCLUDE_CHILDREN",
      "elk.json.shapeCoords": "ROOT",
      "elk.json.edgeCoords": "ROOT",
      "elk.layered.cycleBreaking.strategy": "DEPTH_FIRST",
    },
  });

  const boxOf = ({ x = 0, y = 0, width = 0, height = 0 }: Partial<Box>): Box => ({ x, y, width, height });
  const boxesOf = (list: readonly Block[], { children = [] }: ElkNode): Layout["boxes"] =>
    list.flatMap((block, index) => [
      { block, ...boxOf(children[index]) },
      ...boxesOf(childrenOf(block), children[index]),
    ]);
  const wires = (graph.edges ?? []).map(({ id, sections = [], labels }) => ({
    connection: connections[Number(id)],
    points: sections.flatMap(({ startPoint, bendPoints = [], endPoint }) => [startPoint, ...bendPoints, endPoint]),
    label: labels?.[0] && boxOf(labels[0]),
  }));
  return { ...boxOf(graph), boxes: boxesOf(blocks, graph), wires };
}
