/** Undirected graphs in compressed rows. */

/** The neighbours of vertex v are `indices[starts[v] … starts[v + 1])`. A matrix's pattern is one. */
export interface Pattern {
  readonly starts: Int32Array;
  readonly indices: Int32Array;
}

export const NONE = -1;

/** The graph among `vertices`, numbered in that order. `places` is scratch that holds NONE, before and after. */
export function subgraph(graph: Pattern, vertices: Int32Array, places: Int32Array): Pattern {
  let most = 0;
  for (let i = 0; i < vertices.length; i++) {
    places[vertices[i]] = i;
    most += graph.starts[vertices[i] + 1] - graph.starts[vertices[i]];
  }
  const starts = new Int32Array(vertices.length + 1);
  const indices = new Int32Array(most);
  let size = 0;
  for (let i = 0; i < vertices.length; i++) {
    const vertex = vertices[i];
    for (let k = graph.starts[vertex], last = graph.starts[vertex + 1]; k < last; k++) {
      const place = places[graph.indices[k]];
      if (place !== NONE && place !== i) indices[size++] = place;
    }
    starts[i + 1] = size;
  }
  for (let i = 0; i < vertices.length; i++) places[vertices[i]] = NONE;
  return { starts, indices: indices.subarray(0, size) };
}

/** The items 0, 1, … by their key, each key's in rising order. An item whose key is NONE is left out. */
export function grouped(keys: Int32Array, count: number): Pattern {
  const starts = new Int32Array(count + 2);
  for (let item = 0; item < keys.length; item++) if (keys[item] !== NONE) starts[keys[item] + 2]++;
  for (let key = 2; key < starts.length; key++) starts[key] += starts[key - 1];
  const indices = new Int32Array(starts[count + 1]);
  for (let item = 0; item < keys.length; item++) {
    if (keys[item] !== NONE) indices[starts[keys[item] + 1]++] = item;
  }
  return { starts: starts.subarray(0, count + 1), indices };
}

export function inversePermutation(order: Int32Array): Int32Array {
  const places = new Int32Array(order.length);
  for (let place = 0; place < order.length; place++) places[order[place]] = place;
  return places;
}
