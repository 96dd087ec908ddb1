/** Warns where the mesh does not follow a region, so that it selects less than was meant. */
import { DisjointSets } from "../disjoint_sets.ts";
import { about } from "../errors.ts";
import { contains } from "../geometry/region.ts";
import { locate } from "../mesh/locate.ts";
import { centreOf, nodeCount } from "../mesh/mesh.ts";
import { VERTEX_NAME } from "../mesh/selection/names.ts";
import type { Selection } from "../mesh/selection/selection.ts";
import { boundaryOf, cellsByNode } from "../mesh/topology.ts";
import { formatPoint } from "../wording.ts";

const MOST_GAPS_TRIED = 50;

/** A place between two clusters of the selected `nodes` that is in the region and the part, and yet far from any. */
function gapAmong({ scene: { mesh }, region, filter }: Selection, nodes: Int32Array): number[] | undefined {
  const { starts, items } = cellsByNode(mesh);
  const { width, nodes: cellNodes } = mesh.cells;
  const places = new Int32Array(nodeCount(mesh)).fill(-1);
  nodes.forEach((node, i) => places[node] = i);
  const clusters = new DisjointSets(nodes.length);
  for (let i = 0; i < nodes.length; i++) {
    for (let k = starts[nodes[i]]; k < starts[nodes[i] + 1]; k++) {
      for (let a = 0; a <= mesh.dimension; a++) {
        const other = places[cellNodes[items[k] * width + a]];
        if (other >= 0) clusters.join(i, other);
      }
    }
  }
  const firsts = nodes.filter((_, i) => clusters.find(i) === i).subarray(0, MOST_GAPS_TRIED + 1);
  const middles = Array.from(firsts.subarray(1), (node, i) => centreOf(mesh, [firsts[i], node]))
    .filter((middle) => contains(region, middle, filter.slack))
    .map((middle) => middle.slice(0, mesh.dimension));
  const touchesNodes = (cell: number): boolean =>
    cellNodes.subarray(cell * width, (cell + 1) * width).some((node) => places[node] >= 0);
  const found = locate(mesh, middles);
  return middles.find((_, i) => found[i] && !touchesNodes(found[i].cell));
}

/** Whether `nodes` has all the vertices of some facet of the boundary, and not all that lie between them. */
function missesMidSides({ scene: { mesh } }: Selection, nodes: Int32Array): boolean {
  const held = new Set(nodes);
  const { nodes: facets, width, sides } = boundaryOf(mesh);
  return sides.some((_, i) => {
    const firstFree = facets.subarray(i * width, (i + 1) * width).findIndex((node) => !held.has(node));
    return firstFree >= mesh.dimension;
  });
}

/** The nodes to constrain, with a warning if the region is a band or a line that has only those that happen to lie on it. */
export function nodesToConstrain(selection: Selection): Int32Array {
  const { names, listed } = selection.region;
  const nodes = selection.nodes();
  const gap = names || listed ? undefined : gapAmong(selection, nodes);
  if (gap) {
    selection.scene.log.warn(about(
      selection.path,
      `it is thinner than the elements, so it holds only scattered nodes, and none near ${
        formatPoint(gap, 4)
      }. ` +
        "Draw it as a named curve, or in a drawing give it a box with equal bounds.",
    ));
  }
  if (names?.some((name) => VERTEX_NAME.test(name)) && missesMidSides(selection, nodes)) {
    selection.scene.log.warn(about(
      selection.path,
      "it holds only vertices, and leaves the mid-side nodes between them free. To hold a whole edge or face, " +
        'select it by coordinates or with "near".',
    ));
  }
  return nodes;
}
