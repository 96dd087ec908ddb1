/** Sets of nodes, as sorted lists. */
import { type Mesh, nodeCount } from "../mesh.ts";

/** The nodes in `lists`, each once and in rising order. */
export function distinctNodes(mesh: Mesh, lists: readonly Iterable<number>[]): Int32Array {
  const seen = new Uint8Array(nodeCount(mesh));
  let count = 0;
  for (const list of lists) {
    const nodes = list instanceof Int32Array ? list : Int32Array.from(list);
    for (let i = 0; i < nodes.length; i++) {
      count += 1 - seen[nodes[i]];
      seen[nodes[i]] = 1;
    }
  }
  const distinct = new Int32Array(count);
  for (let i = 0, node = 0; i < count; node++) if (seen[node]) distinct[i++] = node;
  return distinct;
}

/** With repeats. */
export function nodesOfCells({ cells: { nodes, width } }: Mesh, cells: ArrayLike<number>): Int32Array {
  const found = new Int32Array(cells.length * width);
  for (let i = 0; i < cells.length; i++) {
    for (let k = 0; k < width; k++) found[i * width + k] = nodes[cells[i] * width + k];
  }
  return found;
}
