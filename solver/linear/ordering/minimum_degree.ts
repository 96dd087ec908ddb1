/**
 * Orders a small part of a graph by minimum degree. Its halo, the separator vertices around it, counts
 * towards the degrees. Each vertex keeps its neighbours in the elimination graph as a set of bits.
 */
import { type Graph, NONE } from "./graph.ts";

function bitCount(word: number): number {
  word -= word >>> 1 & 0x55555555;
  word = (word & 0x33333333) + (word >>> 2 & 0x33333333);
  return Math.imul(word + (word >>> 4) & 0x0f0f0f0f, 0x01010101) >>> 24;
}

/** A row of bits for each of `vertices`, over them and then their halo. Each has its own bit set. */
function neighbourBits(
  { starts, indices }: Graph,
  vertices: Int32Array,
  places: Int32Array,
): { bits: Int32Array; words: number } {
  const members = Array.from(vertices);
  for (let i = 0; i < vertices.length; i++) places[vertices[i]] = i;
  for (const vertex of vertices) {
    for (let k = starts[vertex]; k < starts[vertex + 1]; k++) {
      if (places[indices[k]] === NONE) places[indices[k]] = members.push(indices[k]) - 1;
    }
  }
  const words = Math.ceil(members.length / 32);
  const bits = new Int32Array(vertices.length * words);
  for (let i = 0; i < vertices.length; i++) {
    bits[i * words + (i >> 5)] |= 1 << i;
    for (let k = starts[vertices[i]]; k < starts[vertices[i] + 1]; k++) {
      const place = places[indices[k]];
      bits[i * words + (place >> 5)] |= 1 << place;
    }
  }
  for (const member of members) places[member] = NONE;
  return { bits, words };
}

/** Puts `vertices` in their order of elimination. `places` is scratch that holds NONE, before and after. */
export function orderByMinimumDegree(graph: Graph, vertices: Int32Array, places: Int32Array): void {
  const { bits, words } = neighbourBits(graph, vertices, places);
  const original = vertices.slice();
  const degrees = original.map((vertex) => graph.starts[vertex + 1] - graph.starts[vertex] + 1);
  const remaining = original.map((_, i) => i);
  for (let done = 0; done < vertices.length; done++) {
    let least = done;
    for (let k = done + 1; k < remaining.length; k++) {
      if (degrees[remaining[k]] < degrees[remaining[least]]) least = k;
    }
    const pivot = remaining[least];
    remaining[least] = remaining[done];
    vertices[done] = original[pivot];
    bits[pivot * words + (pivot >> 5)] &= ~(1 << pivot);
    for (let k = done + 1; k < remaining.length; k++) {
      const i = remaining[k];
      if (!(bits[pivot * words + (i >> 5)] & 1 << i)) continue;
      bits[i * words + (pivot >> 5)] &= ~(1 << pivot);
      let degree = 0;
      for (let word = 0; word < words; word++) {
        degree += bitCount(bits[i * words + word] |= bits[pivot * words + word]);
      }
      degrees[i] = degree;
    }
  }
}
