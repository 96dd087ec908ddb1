/**
 * Stresses at the nodes, by superconvergent patch recovery (Zienkiewicz and Zhu, 1992). Around each inner
 * vertex, a polynomial of the elements' order is fitted to the samples. Nodes on the boundary or on a border
 * between materials take the mean of the patches that reach them.
 */
import type { Workspace } from "../host/workspace.ts";
import { type Mesh, nodeCount } from "../mesh/mesh.ts";
import { vertexCount } from "../mesh/order.ts";
import { boundaryMask } from "../mesh/pieces.ts";
import { cellsByNode } from "../mesh/topology.ts";
import type { KernelMesh } from "./kernel_mesh.ts";
import type { RecoveryNodes } from "./recovery_nodes.ts";
import type { KernelStresses } from "./stress.ts";

/** A recovered stress, in a workspace. */
export interface NodalStresses {
  /** Those of the recovery nodes. */
  readonly count: number;
  readonly index: Int32Array;
  /** One component after another, each at every recovery node. */
  readonly recovered: Float64Array;
}

export function recover(
  workspace: Workspace,
  mesh: Mesh,
  cells: KernelMesh,
  stresses: KernelStresses,
  recoveryNodes: RecoveryNodes,
): NodalStresses {
  const { count, extraNodes } = recoveryNodes;
  const index = extraNodes.length > 0 ? workspace.copy(Int32Array, recoveryNodes.index) : cells.nodes;
  const recovered = workspace.allocate(Float64Array, count * stresses.components);
  using _ = workspace.scope();
  const vertices = vertexCount(mesh);
  const { starts, items } = cellsByNode(mesh);
  const patches = {
    starts: workspace.copy(Int32Array, starts),
    items: workspace.copy(Int32Array, items),
    border: workspace.copy(Uint8Array, boundaryMask(mesh)),
    fitted: workspace.allocate(Uint8Array, vertices),
    coefficients: workspace.allocate(Float64Array, vertices * cells.width * stresses.components),
  };
  for (const node of extraNodes) patches.border[node] = 1;
  const nodes = {
    count,
    meshNodes: nodeCount(mesh),
    index,
    extraNodes: workspace.copy(Int32Array, extraNodes),
  };
  workspace.run("fitPatches", vertices, { cells, stresses, patches });
  workspace.run("evaluatePatches", count, { cells, stresses, patches, nodes, recovered });
  return { count, index, recovered };
}
