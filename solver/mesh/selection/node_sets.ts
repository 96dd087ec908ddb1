/** Sets of nodes, as sorted lists. */
import { type Mesh, nodeCount } from "../mesh.ts";

/** The places of the ones among zeros. */
function marked(marks: Uint8Array): Int32Array {
  let count = 0;
  for (let node = 0; node < marks.length; node++) count += marks[node];
  const nodes = new Int32Array(count);
  for (let i = 0, node = 0; i < count; node++) if (marks[node]) nodes[i++] = node;
  return nodes;
}

/** The nodes in `lists`, each once and in rising order. */
export function distinctNodes(mesh: Mesh, lists: readonly Iterable<number>[]): Int32Array {
  const seen = new Uint8Array(nodeCount(mesh));
  for (const list of lists) {
    const nodes = list instanceof Int32Array ? list : Int32Array.from(list);
    for (let i = 0; i < nodes.length; i++) seen[nodes[i]] = 1;
  }
  return marked(seen);
}

/** The same for the nodes of some cells. */
export function distinctNodesOfCells(mesh: Mesh, cells: ArrayLike<number>): Int32Array {
  const { nodes, width } = mesh.cells;
  const seen = new Uint8Array(nodeCount(mesh));
  for (let i = 0; i < cells.length; i++) {
    for (let k = 0; k < width; k++) seen[nodes[cells[i] * width + k]] = 1;
  }
  return marked(seen);
}

/** With repeats. */
export function nodesOfCells({ cells: { nodes, width } }: Mesh, cells: ArrayLike<number>): Int32Array {
  const found = new Int32Array(cells.length * width);
  for (let i = 0; i < cells.length; i++) {
    for (let k = 0; k < width; k++) found[i * width + k] = nodes[cells[i] * width + k];
  }
  return found;
}
