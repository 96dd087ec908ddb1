/**
 * Under a faceted round surface, a fine mesh shows a ripple from each edge between two panes. Recovery averages it out on
 * the surface, and this keeps what is left of it, just underneath, from passing for a peak.
 */
import { meshNodeOf, type RecoveryNodes } from "../fem/recovery_nodes.ts";
import { nodePoint } from "../mesh/mesh.ts";
import { isFlat } from "../mesh/faceting.ts";
import type { Surface } from "../mesh/surface.ts";
import { cellsByNode } from "../mesh/topology.ts";
import { type FieldGroup, magnitudeOf } from "../physics/fields.ts";

/** The ripple falls as exp(−2π depth / width). Below this share of a pane's width it is less than the stress's own fall. */
const DEPTH = 1 / 6;
/** What is more than this many times the stress on the surface has another cause. */
const MOST_RIPPLE = 1.5;

function facetsAt({ byNode: { starts, items } }: Surface, node: number): Int32Array {
  return items.subarray(starts[node], starts[node + 1]);
}

function paneWidthAt(surface: Surface, node: number): number {
  return Math.max(0, ...Array.from(facetsAt(surface, node), (facet) => surface.paneWidths[facet]));
}

/** Whether a node of the mesh is inside the part, or on a plane face with no inner corner, where no shape makes a peak of its own. */
function isPlain(surface: Surface, node: number): boolean {
  const { mesh: { dimension: d }, turns } = surface;
  return facetsAt(surface, node).every((facet) =>
    isFlat(surface, facet) && turns.subarray(d * facet, d * (facet + 1)).every((turn) => turn < 1e-6)
  );
}

/** For each recovery node on a faceted surface or just under it, the nearest one on it. */
function nearestOnPanes(surface: Surface, nodes: RecoveryNodes): Map<number, number> {
  const { mesh } = surface;
  const { starts, items } = cellsByNode(mesh);
  const { width } = mesh.cells;
  const distance = (a: number, b: number): number => {
    const from = nodePoint(mesh, meshNodeOf(nodes, a));
    return Math.hypot(...nodePoint(mesh, meshNodeOf(nodes, b)).map((x, axis) => x - from[axis]));
  };
  const nearest = new Map<number, number>();
  for (let node = 0; node < nodes.count; node++) {
    const meshNode = meshNodeOf(nodes, node);
    const isOnSurface = surface.byNode.starts[meshNode] < surface.byNode.starts[meshNode + 1];
    if (isOnSurface && paneWidthAt(surface, meshNode) > 0) nearest.set(node, node);
  }
  for (const [node, source] of nearest) {
    const depth = DEPTH * paneWidthAt(surface, meshNodeOf(nodes, source));
    const meshNode = meshNodeOf(nodes, node);
    for (const cell of items.subarray(starts[meshNode], starts[meshNode + 1])) {
      const others = nodes.index.subarray(cell * width, (cell + 1) * width);
      if (!others.includes(node)) continue;
      for (const other of others) {
        const known = nearest.get(other);
        if (known === other || known === source) continue;
        const isNearer = distance(other, source) < (known === undefined ? depth : distance(other, known));
        if (isNearer && isPlain(surface, meshNodeOf(nodes, other))) nearest.set(other, source);
      }
    }
  }
  return nearest;
}

/** Scales the `components` under a faceted surface down to those on it. Returns the recovery nodes that are under it. */
export function levelRipple(
  surface: Surface,
  nodes: RecoveryNodes,
  flux: FieldGroup,
  components: readonly Float64Array[],
): Set<number> {
  const levelled = new Set<number>();
  if (!surface.paneWidths.some((width) => width > 0)) return levelled;
  const heightAt = (node: number): number =>
    magnitudeOf(flux, Float64Array.from(components, (column) => column[node]));
  for (const [node, source] of nearestOnPanes(surface, nodes)) {
    const excess = heightAt(node) / heightAt(source);
    if (node === source || !(excess <= MOST_RIPPLE)) continue;
    levelled.add(node);
    for (const column of components) column[node] /= Math.max(1, excess);
  }
  return levelled;
}
