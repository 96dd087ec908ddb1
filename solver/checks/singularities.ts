/** Tells whether the exact stress or flux is infinite at a node, or right beside it (Williams, 1952). */
import type { DirichletByNode } from "../fem/constraints.ts";
import { dot } from "../dense.ts";
import { centreOf, type Mesh } from "../mesh/mesh.ts";
import { cellOfSide, cellsByNode, facetsOf, sidesAt } from "../mesh/topology.ts";
import { facetNormals } from "../fem/normals.ts";

export interface Surroundings {
  readonly mesh: Mesh;
  readonly dirichlet: DirichletByNode;
  /** Each cell's group of like material. */
  readonly groups: Int32Array;
  /** Unknowns per node. */
  readonly unknowns: number;
  /** The nodes with a load of their own, as opposed to their share of a facet's. */
  readonly pointLoads?: ReadonlySet<number>;
  readonly reactions: Float64Array;
  /** A reaction up to this size disturbs nothing. */
  readonly negligibleReaction: number;
}

/** A smaller kink stands for a curve, and would need an absurdly fine mesh to show its singularity. */
const KINK = 20 * Math.PI / 180;

interface Face {
  readonly vertices: readonly number[];
  readonly normal: readonly number[];
  readonly group: number;
  readonly inner: boolean;
  /** How many directions are held on all of it. */
  readonly held: number;
}

/** The facets at a vertex that lie on the boundary or between materials. */
function facesAt({ mesh, groups, dirichlet }: Surroundings, vertex: number): Face[] {
  const d = mesh.dimension;
  const { starts, items } = cellsByNode(mesh);
  return Array.from(items.subarray(starts[vertex], starts[vertex + 1])).flatMap((cell) =>
    Array.from({ length: d + 1 }, (_, s) => cell * (d + 1) + s).flatMap((side): Face[] => {
      const facet = facetsOf(mesh, [side]);
      const vertices = Array.from(facet.nodes.subarray(0, d));
      if (!vertices.includes(vertex)) return [];
      const other = sidesAt(mesh, vertices).find((other) => other !== side);
      if (other !== undefined && groups[cellOfSide(mesh, other)] === groups[cell]) return [];
      const { normal } = facetNormals(mesh, facet)[0][vertices.indexOf(vertex)];
      const held = Math.min(...Array.from(facet.nodes, (node) => dirichlet.get(node)?.length ?? 0));
      return [{ vertices, normal, group: groups[cell], inner: other !== undefined, held }];
    })
  );
}

/** Whether the vertex carries a reaction in a direction that no whole side at it is held in. */
function isPointSupport(surroundings: Surroundings, vertex: number): boolean {
  const { mesh, dirichlet, unknowns, reactions, negligibleReaction } = surroundings;
  const { starts, items } = cellsByNode(mesh);
  const { nodes, width } = mesh.cells;
  const d = mesh.dimension;
  return (dirichlet.get(vertex) ?? []).some((constraint) => {
    const isHeld = (node: number): boolean =>
      dirichlet.get(node)?.some(({ direction }) => Math.abs(dot(direction, constraint.direction)) > 0.7) ??
        false;
    return Math.abs(dot(constraint.direction, reactions.subarray(vertex * unknowns))) > negligibleReaction &&
      items.subarray(starts[vertex], starts[vertex + 1]).every((cell) =>
        nodes.subarray(cell * width, cell * width + d + 1).filter(isHeld).length < d
      );
  });
}

function causeAt(surroundings: Surroundings, vertex: number): string | undefined {
  const { mesh, unknowns } = surroundings;
  const faces = facesAt(surroundings, vertex);
  const here = centreOf(mesh, [vertex]);
  if (surroundings.pointLoads?.has(vertex)) return "a point load";
  if (isPointSupport(surroundings, vertex)) return "a point support";
  for (const a of faces) {
    for (const b of faces) {
      if (a === b || a.vertices.filter((node) => b.vertices.includes(node)).length !== mesh.dimension - 1) {
        continue;
      }
      const turn = Math.acos(Math.max(-1, Math.min(1, dot(a.normal, b.normal))));
      const concave = dot(a.normal, centreOf(mesh, b.vertices).map((x, axis) => x - here[axis])) > 0;
      // The angle that the material fills. Faces that lie on each other are the tip of a crack.
      const angle = concave || turn > Math.PI - 1e-6 ? Math.PI + turn : Math.PI - turn;
      if (a.inner) {
        const meetsFreeEdge = !b.inner && b.held === 0 && unknowns > 1;
        if (b.inner ? a.group === b.group && turn > KINK : meetsFreeEdge) return "a corner between materials";
      } else if (!b.inner) {
        if (angle > Math.PI + KINK) return "a re-entrant corner";
        if (a.held <= b.held) continue;
        if (a.held === unknowns && unknowns > 1 && angle > Math.PI / 3) return "the end of a clamp";
        if (angle > Math.PI / 2 + KINK) {
          return unknowns > 1 ? "the end of a support" : "the end of a fixed boundary";
        }
      }
    }
  }
  return undefined;
}

/** What is singular at `node` or at a vertex of the cells around it, such as "a re-entrant corner". */
export function singularityNear(surroundings: Surroundings, node: number): string | undefined {
  const { mesh } = surroundings;
  const { nodes, width } = mesh.cells;
  const { starts, items } = cellsByNode(mesh);
  const vertices = Array.from(items.subarray(starts[node], starts[node + 1]))
    .flatMap((cell) => Array.from(nodes.subarray(cell * width, cell * width + mesh.dimension + 1)));
  for (const vertex of new Set(vertices.includes(node) ? [node, ...vertices] : vertices)) {
    const cause = causeAt(surroundings, vertex);
    if (cause) return cause;
  }
  return undefined;
}
