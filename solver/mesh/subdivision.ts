/** Uniform refinement of triangles, in the kernels. */
import type { KernelArguments } from "../host/kernel_call.ts";
import type { Workspace } from "../host/workspace.ts";
import { type Mesh, nodeCount } from "./mesh.ts";
import { followTrueCurves, raiseOrder } from "./order.ts";
import { type NestedMesh, splitMarks } from "./refine.ts";

type Triangles = KernelArguments<"quarterCells">["coarse"];

/** The node in the middle of each marked edge, given its two vertices. */
type Between = (a: number, b: number) => number;

/** The children of `coarse`, with their mid-side nodes if they are to be cut again. */
function quartered(
  workspace: Workspace,
  coarse: Triangles,
  points: Float64Array,
  isLast: boolean,
): Triangles {
  const cells = coarse.zones.length;
  const width = isLast ? 3 : 6;
  const edges = isLast ? 0 : 2 * coarse.edges + 3 * cells;
  const fine = {
    width,
    nodes: workspace.allocate(Int32Array, 4 * cells * width),
    zones: workspace.allocate(Int32Array, 4 * cells),
    vertices: coarse.vertices + coarse.edges,
    edges,
    ends: workspace.allocate(Int32Array, 2 * edges),
  };
  workspace.run("quarterCells", cells, { coarse, fine });
  workspace.run("placeMiddles", edges, { coarse, fine, points });
  return fine;
}

/** An edge that was marked before the cut has two halves, each from one of its ends to its middle. */
function betweenHalves({ vertices, edges, ends }: Triangles): Between {
  return (a, b) => {
    const edge = Math.max(a, b) - vertices;
    return vertices + edges + 2 * edge + Number(ends[2 * edge] !== Math.min(a, b));
  };
}

function nodesAfter({ vertices, edges, zones }: Triangles, times: number): number {
  const parts = 2 ** times;
  return vertices + edges * (parts - 1) + zones.length * (parts - 1) * (parts - 2) / 2;
}

/** Cuts every linear triangle into four like it, once or more `times`. New boundary nodes lie on the true curves. */
export function refineUniformly(workspace: Workspace, coarsest: Mesh, times: number): NestedMesh {
  using _ = workspace.scope();
  const raised = raiseOrder(coarsest);
  let triangles: Triangles = {
    width: 6,
    nodes: workspace.copy(Int32Array, raised.mesh.cells.nodes),
    zones: workspace.copy(Int32Array, coarsest.cells.zones),
    vertices: nodeCount(coarsest),
    edges: raised.ends.length / 2,
    ends: workspace.copy(Int32Array, raised.ends),
  };
  const points = workspace.allocate(Float64Array, 2 * nodesAfter(triangles, times));
  points.set(raised.mesh.points);
  const levels: Int32Array[] = [];
  let mesh = raised.mesh;
  let between: Between = raised.between;
  while (levels.length < times) {
    const coarse = triangles;
    levels.unshift(coarse.ends.slice());
    triangles = quartered(workspace, coarse, points, levels.length === times);
    const { width, nodes, zones, vertices, edges } = triangles;
    mesh = {
      ...mesh,
      ...splitMarks(
        mesh,
        (a, b) => Math.max(a, b) < coarse.vertices ? { node: between(a, b), rank: 0 } : undefined,
      ),
      points: points.subarray(0, 2 * (vertices + edges)),
      cells: { ...mesh.cells, width, nodes, zones },
    };
    between = betweenHalves(coarse);
    if (edges > 0) followTrueCurves(mesh, between);
  }
  const cells = { ...mesh.cells, nodes: triangles.nodes.slice(), zones: triangles.zones.slice() };
  return { mesh: { ...mesh, order: 1, points: points.slice(), cells }, levels };
}
