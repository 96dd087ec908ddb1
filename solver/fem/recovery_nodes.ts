/** Where recovered fields have their values: at a node, once for each group of cells that meets there. */
import { type Mesh, nodeCount } from "../mesh/mesh.ts";

/** The first recovery nodes are the mesh's nodes themselves. */
export interface RecoveryNodes {
  readonly count: number;
  /** The recovery node at each entry of the mesh's `cells.nodes`. */
  readonly index: Int32Array;
  /** The mesh's node for each further one. */
  readonly extraNodes: readonly number[];
  /** The group of each, if there is more than one group. */
  readonly groups?: readonly number[];
}

/** `cellGroups` tells apart the cells between which stress may jump. */
export function recoveryNodesOf(mesh: Mesh, cellGroups: Int32Array): RecoveryNodes {
  const { nodes, width } = mesh.cells;
  const count = nodeCount(mesh);
  if (cellGroups.every((group) => group === cellGroups[0])) return { count, index: nodes, extraNodes: [] };
  const groups: number[] = Array(count).fill(-1);
  const extraNodes: number[] = [];
  const extras = new Map<number, number>();
  const index = nodes.map((node, i) => {
    const group = cellGroups[Math.floor(i / width)];
    if (groups[node] < 0) groups[node] = group;
    if (groups[node] === group) return node;
    const key = group * count + node;
    if (!extras.has(key)) {
      extras.set(key, groups.push(group) - 1);
      extraNodes.push(node);
    }
    return extras.get(key)!;
  });
  return { count: groups.length, index, extraNodes, groups };
}

export function meshNodeOf({ count, extraNodes }: RecoveryNodes, recoveryNode: number): number {
  const extra = recoveryNode - (count - extraNodes.length);
  return extra < 0 ? recoveryNode : extraNodes[extra];
}
