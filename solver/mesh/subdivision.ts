/** Uniform refinement of triangles, in the kernels. */
import type { KernelArguments } from "../host/kernel_call.ts";
import type { Workspace } from "../host/workspace.ts";
import { type Mesh, nodeCount } from "./mesh.ts";
import { followTrueCurves, raiseOrder } from "./order.ts";
import { piecesOf } from "./pieces.ts";
import { type NestedMesh, splitMarks } from "./refine.ts";
import { boundaryOf, facetsOf } from "./topology.ts";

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

/** Side k of a triangle is shared between the same side of its children k and k + 1. */
function halvesOf(side: number): number[] {
  const k = side % 3;
  return [k, (k + 1) % 3].map((child) => 4 * (side - k) + 3 * child + k);
}

/** A search for these on the fine mesh would take longer than the subdivision. */
function inheritTopology(coarse: Mesh, fine: Mesh, times: number): void {
  let sides = Array.from(boundaryOf(coarse).sides);
  for (let level = 0; level < times; level++) sides = sides.flatMap(halvesOf);
  boundaryOf.remember(fine, facetsOf(fine, Int32Array.from(sides).sort()));
  const pieces = piecesOf(coarse);
  const children = 4 ** times;
  const labels = new Int32Array(children * pieces.labels.length);
  pieces.labels.forEach((label, cell) =>
    label > 0 && labels.fill(label, children * cell, children * (cell + 1))
  );
  piecesOf.remember(fine, { labels, count: pieces.count });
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
  const fine: Mesh = { ...mesh, order: 1, points: points.slice(), cells };
  inheritTopology(coarsest, fine, times);
  return { mesh: fine, levels };
}
