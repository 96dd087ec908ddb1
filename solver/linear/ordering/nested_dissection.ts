/** An order of elimination that causes little fill: each half of the graph, then what separates them (George, 1973). */
import { type Graph, NONE, subgraph } from "./graph.ts";
import { orderByMinimumDegree } from "./minimum_degree.ts";
import { SEPARATOR, SeparatorRefiner } from "./refinement.ts";
import { findSeparator } from "./separator.ts";

/** On a part of this many vertices, minimum degree does as well as dissection, and is quicker. */
const LEAF_VERTICES = 100;

/** Sorts `vertices` by their side, with the separator last, and gives the sizes of the two sides. */
function sortBySide(vertices: Int32Array, sides: Uint8Array): [number, number] {
  const original = vertices.slice();
  const ends: number[] = [];
  let next = 0;
  for (let side = 0; side <= SEPARATOR; side++) {
    for (let i = 0; i < sides.length; i++) if (sides[i] === side) vertices[next++] = original[i];
    ends.push(next);
  }
  return [ends[0], ends[1] - ends[0]];
}

/** The vertices in their order of elimination. */
export function nestedDissection(graph: Graph): Int32Array {
  const count = graph.weights.length;
  const order = new Int32Array(count).map((_, vertex) => vertex);
  const places = new Int32Array(count).fill(NONE);
  const refiner = new SeparatorRefiner(count);
  const parts: Int32Array[] = [order];
  for (let part; (part = parts.pop());) {
    if (part.length <= LEAF_VERTICES) {
      orderByMinimumDegree(graph, part, places);
      continue;
    }
    const [first, second] = sortBySide(part, findSeparator(subgraph(graph, part, places), refiner));
    // A part that has no separator is dense, and any order will do.
    if (first > 0 && second > 0) parts.push(part.subarray(0, first), part.subarray(first, first + second));
  }
  return order;
}
