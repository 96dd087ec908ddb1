/** Turns supports and loads into holds and nodal forces, and afterwards adds up what each one did. */
import type { Section, Spatial } from "../fem/body.ts";
import { AXES, forEachReaction, frameOf, HoldList, type Holds, NOBODY } from "../fem/holds.ts";
import { addLoad, overCells, overFacets, sizeOf } from "../fem/integrals.ts";
import { extentOf } from "../geometry/bounds.ts";
import { REGION_TOLERANCE } from "../geometry/region.ts";
import { cross, times } from "../linear/dense.ts";
import { boundsOf, centreOf, type Mesh, nodeCount, nodePoint } from "../mesh/mesh.ts";
import { type Facets, facetsOf } from "../mesh/topology.ts";
import { nodeNormals, type Normal } from "./normals.ts";
import type { Condition, ElasticTargets } from "./problem.ts";
import type { Action, ConditionResult } from "./result.ts";
import { distinctNodes, nodesOfCells, type Scene, Selection } from "./selection.ts";
import { settleHolds } from "./settle.ts";

/** One condition while its loads are gathered. */
interface Entry {
  readonly name: string;
  readonly targets: ElasticTargets;
  readonly selection: Selection;
  readonly actions: Action[];
  readonly force: number[];
  readonly moment: number[];
  gross: number;
}

export interface ElasticLoading {
  readonly holds: Holds;
  readonly load: Float64Array;
  /** The nodes that carry a force of their own, with no loaded facet around them. */
  readonly pointLoads: ReadonlySet<number>;
  results(reactions: Float64Array): ConditionResult[];
}

function addForce(mesh: Mesh, entry: Entry, node: number, force: readonly number[]): void {
  entry.gross += Math.hypot(...force);
  force.forEach((x, axis) => entry.force[axis] += x);
  cross(nodePoint(mesh, node), force).forEach((x, axis) => entry.moment[axis] += x);
}

function vectorsAt(
  mesh: Mesh,
  nodes: Int32Array,
  components: readonly (Spatial | undefined)[],
): Float64Array {
  const vectors = new Float64Array(nodes.length * mesh.dimension);
  nodes.forEach((node, i) => {
    const point = centreOf(mesh, [node]);
    components.forEach((component, axis) => vectors[i * mesh.dimension + axis] = component?.(point) ?? 0);
  });
  return vectors;
}

/** What is left of a force at a node, once its holds have taken their share. */
function freePart(holds: Holds, node: number, force: number[]): number[] {
  const own = holds.get(node);
  return own ? times(frameOf(own).projector, force) : force;
}

function boundaryFor(selection: Selection, mesh: Mesh, facets: Facets, target: string): Facets {
  if (facets.sides.length > 0) return facets;
  const what = mesh.dimension === 2 ? "edge" : "face";
  throw selection.empty(
    `${what} of the boundary`,
    `"${target}" needs one with all its vertices in the region.`,
  );
}

function addHolds(
  mesh: Mesh,
  list: HoldList,
  { targets, selection, actions }: Entry,
  owner: number,
  normals: ReadonlyMap<number, Normal[]>,
): void {
  const d = mesh.dimension, { displacement, normalDisplacement } = targets;
  if (displacement) {
    const nodes = selection.heldNodes(), vectors = vectorsAt(mesh, nodes, displacement);
    const axes = AXES[d].filter((_, axis) => displacement[axis]);
    nodes.forEach((node, i) => {
      for (const direction of axes) {
        list.add(node, { direction, value: vectors[i * d + direction.indexOf(1)], owner });
      }
    });
    if (vectors.some(Boolean)) actions.push({ kind: "displacement", nodes, vectors });
    else if (axes.length === d) actions.push({ kind: "clamp", nodes });
    else {actions.push(...axes.map((axis): Action => ({
        kind: "roller",
        nodes,
        vectors: vectors.map((_, i) => axis[i % d]),
      })
      ));}
  }
  if (normalDisplacement) {
    const nodes = Int32Array.from(normals.keys()),
      values = Array.from(nodes, (node) => normalDisplacement(centreOf(mesh, [node])));
    nodes.forEach((node, i) =>
      normals.get(node)!.forEach((normal) => list.add(node, { ...normal, value: values[i], owner }))
    );
    const moves = values.some(Boolean);
    const vectors = Float64Array.from(
      [...normals.values()].flatMap(([{ direction }], i) => direction.map((x) => moves ? x * values[i] : x)),
    );
    actions.push({ kind: moves ? "displacement" : "roller", nodes, vectors });
  }
}

/** Adds one condition's loads to `load`, and gives the nodes that they reach. */
function addLoads(
  scene: Scene,
  section: Section,
  entry: Entry,
  holds: Holds,
  load: Float64Array,
  pointLoads: Set<number>,
): Int32Array {
  const { mesh } = scene,
    d = mesh.dimension,
    { selection, actions, targets } = entry,
    reached: Iterable<number>[] = [];
  function onNodes(nodes: Int32Array, components: readonly (Spatial | undefined)[], yields: boolean): void {
    const vectors = vectorsAt(mesh, nodes, components), spread = new Set(selection.boundary().nodes);
    nodes.forEach((node, i) => {
      const asked = Array.from(vectors.subarray(i * d, (i + 1) * d)), free = freePart(holds, node, asked);
      (yields ? free : asked).forEach((x, axis) => load[node * d + axis] += x);
      if (free.some(Boolean) && !spread.has(node)) pointLoads.add(node);
    });
    if (vectors.some(Boolean)) actions.push({ kind: "force", nodes, vectors });
    reached.push(nodes);
  }
  function onFacets(target: string, components: readonly Spatial[], perArea: boolean): void {
    const facets = boundaryFor(selection, mesh, selection.facets(), target),
      nodes = distinctNodes(mesh, [facets.nodes]);
    const domain = overFacets(mesh, section, facets), size = perArea ? 1 : sizeOf(domain);
    if (size === 0) throw selection.empty("area", "It lies on the axis.");
    if (perArea) selection.warnIfRagged("facets");
    addLoad(load, d, domain, ({ point }, axis) => components[axis](point) / size);
    actions.push({ kind: "force", nodes, vectors: vectorsAt(mesh, nodes, components) });
    reached.push(nodes);
  }

  const { vertexForce, force, traction, pressure, bodyForce } = targets;
  if (vertexForce) onNodes(selection.vertices(), vertexForce, true);
  if (force && selection.facets().sides.length === 0 && selection.vertices().length === 1) {
    onNodes(selection.vertices(), force, false);
  } else if (force) onFacets("force", force, false);
  if (traction) onFacets("traction", traction, true);
  if (pressure) {
    const facets = boundaryFor(selection, mesh, selection.boundary(), "pressure"),
      normals = [...nodeNormals(mesh, [facets])[0]];
    selection.warnIfRagged("facets");
    addLoad(
      load,
      d,
      overFacets(mesh, section, facets),
      ({ point, normal }, axis) => -pressure(point) * normal[axis],
    );
    const vectors = normals.flatMap(([node, [{ direction }]]) =>
      direction.map((x) => -x * pressure(centreOf(mesh, [node])))
    );
    actions.push({
      kind: "force",
      nodes: Int32Array.from(normals, ([node]) => node),
      vectors: Float64Array.from(vectors),
    });
    reached.push(facets.nodes);
  }
  if (bodyForce) {
    const cells = selection.cells(), nodes = distinctNodes(mesh, [nodesOfCells(mesh, cells)]);
    if (cells.length === 0) {
      throw selection.empty("element", '"body_force" needs one with all its vertices in the region.');
    }
    selection.warnIfRagged("cells");
    addLoad(load, d, overCells(mesh, section, cells), ({ point }, axis) => bodyForce[axis](point));
    actions.push({ kind: "force", nodes, vectors: vectorsAt(mesh, nodes, bodyForce) });
    reached.push(nodes);
  }
  return distinctNodes(mesh, reached);
}

export function elasticLoading(
  scene: Scene,
  section: Section,
  conditions: readonly Condition<ElasticTargets>[],
): ElasticLoading {
  const { mesh } = scene, d = mesh.dimension, list = new HoldList();
  const entries = conditions.map(({ name, region, targets }): Entry => {
    const selection = new Selection(scene, region, `boundary_conditions.${name}.region`);
    return { name, targets, selection, actions: [], force: Array(d).fill(0), moment: [0, 0, 0], gross: 0 };
  });
  // A point on the axis cannot move off it.
  const slack = 1e-3 * REGION_TOLERANCE * extentOf(boundsOf(mesh));
  for (let node = 0; section.axisymmetric && node < nodeCount(mesh); node++) {
    if (mesh.points[2 * node] <= slack) list.add(node, { direction: AXES[2][0], value: 0, owner: NOBODY });
  }
  const sliding = entries.map(({ targets, selection }) =>
    targets.normalDisplacement ? boundaryFor(selection, mesh, selection.boundary(), "un") : facetsOf(mesh, [])
  );
  nodeNormals(mesh, sliding).forEach((normals, owner) =>
    addHolds(mesh, list, entries[owner], owner, normals)
  );
  const holds = settleHolds(scene, list, conditions);

  const load = new Float64Array(nodeCount(mesh) * d),
    own = new Float64Array(load.length),
    pointLoads = new Set<number>();
  const counts = entries.map((entry) => {
    const loaded = addLoads(scene, section, entry, holds, own, pointLoads);
    let acts = false;
    for (const node of loaded) {
      const force = Array.from(own.subarray(node * d, (node + 1) * d));
      acts ||= freePart(holds, node, force).some(Boolean);
      force.forEach((x, axis) => load[node * d + axis] += x);
      own.fill(0, node * d, (node + 1) * d);
      addForce(mesh, entry, node, force);
    }
    if (!acts && entry.actions.some(({ kind, vectors }) => kind === "force" && vectors!.some(Boolean))) {
      scene.log.warn(
        `boundary_conditions.${entry.name}: its load strains nothing, since all its nodes are held in that direction.`,
      );
    }
    return distinctNodes(mesh, [loaded, ...entry.actions.map(({ nodes }) => nodes)]).length ||
      entry.selection.nodes().length;
  });
  return {
    holds,
    load,
    pointLoads,
    results(reactions): ConditionResult[] {
      forEachReaction(holds, reactions, (node, { direction, owner }, size) => {
        if (owner !== NOBODY) addForce(mesh, entries[owner], node, direction.map((x) => size * x));
      });
      return entries.map(({ name, actions, force, moment, gross }, i) => ({
        name,
        nodes: counts[i],
        actions,
        force,
        gross,
        moment: section.axisymmetric ? undefined : d === 2 ? [moment[2]] : moment,
      }));
    },
  };
}
