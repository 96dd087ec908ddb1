/** Sets of nodes, as sorted lists. */
import { type Mesh, nodeCount } from "../mesh.ts";

/** The nodes in `lists`, each once and in rising order. */
export function distinctNodes(mesh: Mesh, lists: readonly Iterable<number>[]): Int32Array {
  const seen = new Uint8Array(nodeCount(mesh));
  const nodes: number[] = [];
  for (const list of lists) {
    for (const node of list) {
      if (!seen[node]) nodes.push(node);
      seen[node] = 1;
    }
  }
  return Int32Array.from(nodes).sort();
}

/** With repeats. */
export function* nodesOfCells({ cells: { nodes, width } }: Mesh, cells: Iterable<number>): Iterable<number> {
  for (const cell of cells) yield* nodes.subarray(cell * width, (cell + 1) * width);
}
