/** Finds a small vertex separator: on a much contracted graph first, then refined on each finer one. */
import { contract, type ContractedGraph } from "./contraction.ts";
import { type Graph, totalWeight } from "./graph.ts";
import { SEPARATOR, type SeparatorRefiner } from "./refinement.ts";

/** Contraction stops at this many vertices, or when a step no longer merges a tenth of them. */
const COARSEST = 120;
const LEAST_SHRINKAGE = 0.9;
/** How many separators are grown on the coarsest graph, to keep the best. */
const SEEDS = 4;

/** Grows side 0 breadth first from `seed` to half of the weight. The front that it stops at is the separator. */
function grow(graph: Graph, seed: number): Uint8Array {
  const { starts, indices, weights } = graph;
  const sides = new Uint8Array(weights.length).fill(1);
  const queue: number[] = [];
  let lead = totalWeight(graph);
  for (let head = 0, unreached = 0; lead > 0; head++) {
    if (head === queue.length) {
      // The first piece of the graph, or the next one.
      const root = head === 0 ? seed : unreached = sides.indexOf(1, unreached);
      queue.push(root);
      lead -= weights[root];
    }
    const vertex = queue[head];
    sides[vertex] = 0;
    lead -= weights[vertex];
    for (let k = starts[vertex]; k < starts[vertex + 1]; k++) {
      if (sides[indices[k]] !== 1) continue;
      sides[indices[k]] = SEPARATOR;
      queue.push(indices[k]);
      lead -= weights[indices[k]];
    }
  }
  return sides;
}

function bestGrown(graph: Graph, refiner: SeparatorRefiner): Uint8Array {
  const cuts = Array.from({ length: SEEDS }, (_, trial) => {
    const sides = grow(graph, Math.floor(trial * graph.weights.length / SEEDS));
    return { sides, cost: refiner.refine(graph, sides) };
  });
  return cuts.reduce((best, cut) => cut.cost < best.cost ? cut : best).sides;
}

/** For each vertex 0, 1 or SEPARATOR. No edge joins the two sides. */
export function findSeparator(graph: ContractedGraph, refiner: SeparatorRefiner): Uint8Array {
  const count = graph.weights.length;
  if (count <= COARSEST) return bestGrown(graph, refiner);
  const { coarse, owners } = contract(graph, 2 * totalWeight(graph) / COARSEST);
  if (coarse.weights.length > LEAST_SHRINKAGE * count) return bestGrown(graph, refiner);
  const coarseSides = findSeparator(coarse, refiner);
  const sides = new Uint8Array(count);
  for (let vertex = 0; vertex < count; vertex++) sides[vertex] = coarseSides[owners[vertex]];
  refiner.refine(graph, sides);
  return sides;
}
