/** Some cells of a mesh as a quadratic mesh of their own, which can be refined without the rest. */
import type { Curve, Point } from "../geometry/curve.ts";
import { markedEdges } from "./facet_normals.ts";
import { type Mesh, nodePoint, noSimplices, type TrueCurves } from "./mesh.ts";
import { quadraticFormOf, withOrder } from "./order.ts";
import { boundaryOf, cellOfSide, type Facets, facetsOf } from "./topology.ts";

export interface Submesh {
  /** Each cell is in the zone of its number here, and each facet of `sides` is marked with the zone of its number. */
  readonly mesh: Mesh;
  /** The whole mesh's vertex for each vertex. */
  readonly vertices: Int32Array;
  /** As sides of the whole mesh: the boundary of the cells, and any others that were asked for. */
  readonly sides: Int32Array;
}

/** Each facet gets the curve of its mark in the whole mesh, or a line. */
function curvesOf(whole: Mesh, { nodes, width, sides }: Facets): TrueCurves {
  const edges = whole.marks[1];
  const markAt = markedEdges(whole);
  const parameters = new Float64Array(2 * sides.length);
  const curves = Array.from(sides, (_, facet): Curve => {
    const [a, b] = nodes.subarray(facet * width);
    const mark = markAt(a, b);
    if (mark === undefined) {
      parameters.set([0, 1], 2 * facet);
      const [from, to] = [a, b].map((node) => nodePoint(whole, node) as unknown as Point);
      return { kind: "line", from, to };
    }
    const ends = whole.trueCurves!.parameters.slice(2 * mark, 2 * mark + 2);
    parameters.set(edges.nodes[2 * mark] === a ? ends : ends.reverse(), 2 * facet);
    return whole.trueCurves!.curves[edges.zones[mark]];
  });
  return { curves, parameters };
}

/** `isKept` tells which sides between the cells are to be marked too. */
export function submeshOf(given: Mesh, cells: readonly number[], isKept: (side: number) => boolean): Submesh {
  const whole = quadraticFormOf(given) ?? given;
  const { dimension: d, cells: { nodes, width } } = whole;
  const numbers = new Map<number, number>();
  for (const [from, to] of [[0, d + 1], [d + 1, width]]) {
    for (const cell of cells) {
      for (const node of nodes.subarray(cell * width + from, cell * width + to)) {
        if (!numbers.has(node)) numbers.set(node, numbers.size);
      }
    }
  }
  const vertices = Int32Array.from(
    new Set(cells.flatMap((cell) => [...nodes.subarray(cell * width, cell * width + d + 1)])),
  );
  const bare: Mesh = {
    dimension: d,
    order: whole.order,
    points: Float64Array.from([...numbers.keys()].flatMap((node) => nodePoint(whole, node))),
    cells: {
      width,
      nodes: Int32Array.from(
        cells.flatMap((cell) => [...nodes.subarray(cell * width, (cell + 1) * width)]),
        (node) => numbers.get(node)!,
      ),
      zones: Int32Array.from(cells.keys()),
      names: cells.map(() => []),
    },
    marks: whole.marks.map((marks) => noSimplices(marks.width)),
  };
  const wholeSide = (side: number): number => cells[cellOfSide(bare, side)] * (d + 1) + side % (d + 1);
  const outer = new Set(boundaryOf(bare).sides);
  const all = Array.from({ length: cells.length * (d + 1) }, (_, side) => side);
  const sides = Int32Array.from(all.filter((side) => outer.has(side) || isKept(wholeSide(side))), wholeSide);
  const facets = facetsOf(whole, sides);
  const marks = {
    width: d,
    nodes: facets.nodes.filter((_, i) => i % facets.width < d).map((node) => numbers.get(node)!),
    zones: Int32Array.from(sides.keys()),
    names: Array.from(sides, () => []),
  };
  const marked = {
    ...bare,
    marks: bare.marks.with(d - 1, marks),
    trueCurves: whole.trueCurves && curvesOf(whole, facets),
  };
  return { mesh: withOrder(marked, 2), vertices, sides };
}
