/** Halves a graph by merging pairs of vertices along heavy edges (Karypis and Kumar, 1998). */
import { type Graph, NONE } from "./graph.ts";

export interface ContractedGraph extends Graph {
  /** How many edges of the finest graph each one stands for. Absent on the finest. */
  readonly edgeWeights?: Int32Array;
}

/** Gives each vertex its partner, which may be itself. No pair weighs more than `heaviest`. */
function match({ starts, indices, weights, edgeWeights }: ContractedGraph, heaviest: number): Int32Array {
  const count = weights.length;
  const partners = new Int32Array(count).fill(NONE);
  for (let vertex = 0; vertex < count; vertex++) {
    if (partners[vertex] !== NONE) continue;
    let partner = vertex;
    let best = 0;
    for (let k = starts[vertex], last = starts[vertex + 1]; k < last; k++) {
      const other = indices[k];
      if (partners[other] !== NONE || weights[vertex] + weights[other] > heaviest) continue;
      // Dividing by the weight keeps the merged vertices alike in size, and compact.
      const rating = (edgeWeights ? edgeWeights[k] : 1) / weights[other];
      if (rating <= best) continue;
      best = rating;
      partner = other;
    }
    partners[vertex] = partner;
    partners[partner] = vertex;
  }
  return partners;
}

/** The coarser graph, and the vertex of it that each vertex has gone into. */
export function contract(
  graph: ContractedGraph,
  heaviest: number,
): { coarse: ContractedGraph; owners: Int32Array } {
  const partners = match(graph, heaviest);
  const owners = new Int32Array(partners.length);
  let count = 0;
  for (let vertex = 0; vertex < partners.length; vertex++) {
    owners[vertex] = partners[vertex] < vertex ? owners[partners[vertex]] : count++;
  }
  const starts = new Int32Array(count + 1);
  const indices = new Int32Array(graph.starts[partners.length]);
  const edgeWeights = new Int32Array(indices.length);
  const weights = new Int32Array(count);
  const places = new Int32Array(count).fill(NONE);
  const { starts: fineStarts, indices: fineIndices, edgeWeights: fineEdgeWeights } = graph;
  let size = 0;
  for (let first = 0; first < partners.length; first++) {
    if (partners[first] < first) continue;
    const owner = owners[first];
    const rowStart = size;
    for (let vertex = first;; vertex = partners[first]) {
      weights[owner] += graph.weights[vertex];
      for (let k = fineStarts[vertex], last = fineStarts[vertex + 1]; k < last; k++) {
        const other = owners[fineIndices[k]];
        if (other === owner) continue;
        if (places[other] < rowStart) {
          places[other] = size;
          indices[size++] = other;
        }
        edgeWeights[places[other]] += fineEdgeWeights ? fineEdgeWeights[k] : 1;
      }
      if (vertex === partners[first]) break;
    }
    starts[owner + 1] = size;
  }
  return { coarse: { starts, indices, weights, edgeWeights }, owners };
}
