/** What a summit comes to on a mesh that is four times as fine around it. */
import { meshNodeOf } from "../fem/recovery_nodes.ts";
import type { SolverContext } from "../linear/solver.ts";
import { SILENT } from "../log.ts";
import { nodePoint } from "../mesh/mesh.ts";
import { cellsByNode, facetsOf } from "../mesh/topology.ts";
import { fieldsFrom } from "../physics/fields.ts";
import { Stopwatch } from "../stopwatch.ts";
import { Landscape } from "./landscape.ts";
import type { Summit, Survey } from "./peaks.ts";
import { recoverAll } from "./recovered.ts";
import { solveSubmodel, type Whole } from "./submodel.ts";

/**
 * By dimension: the cells' size is halved twice in the `inner` rings around a summit, and once in the others but for the
 * last, which keeps the cut away. In the plane the rings go on to so many `cells`, since a coarse mesh some way off can
 * put a peak out too.
 */
const RINGS = { 2: { inner: 2, least: 6, cells: 400 }, 3: { inner: 1, least: 3, cells: 0 } };

/**
 * An opinion needs only four digits. But the tolerance is a share of the whole load, and most of a submodel's may cause no
 * stress at the peak: it moves the cells bodily, lets them expand, or strains a softer neighbour.
 */
const TOLERANCE = 1e-11;

export interface Opinion {
  readonly value: number;
  readonly errorBound: number;
  /** The cells of the whole mesh that it speaks for. */
  readonly cells: ReadonlySet<number>;
}

/** The nodes at which something acts that a submodel can neither be given, nor take over as the solution on a facet. */
function inscrutableNodes(
  { discrete, surface: { facets, outerCount }, data }: Whole,
  { places, landscape }: Survey,
): Set<number> {
  const nodes = new Set(discrete.opaqueNodes);
  const outerNodes = facets.nodes.subarray(0, outerCount * facets.width);
  const outer = new Set(outerNodes);
  for (const node of discrete.constraints.dirichlet.keys()) if (!outer.has(node)) nodes.add(node);
  outerNodes.forEach((node, entry) => {
    if (data.fixed[Math.floor(entry / facets.width)]) nodes.delete(node);
  });
  const outerSides = new Set(facets.sides.subarray(0, outerCount));
  const loadedSides = [
    ...discrete.distributed.flatMap(({ on, entities }) => on === "sides" ? Array.from(entities) : []),
    ...(discrete.foundations ?? []).flatMap(({ sides }) => [...sides]),
  ];
  const inner = facetsOf(discrete.body.mesh, loadedSides.filter((side) => !outerSides.has(side)));
  for (const node of inner.nodes) nodes.add(node);
  for (const place of places.filter(({ cause }) => cause.concentrated)) {
    for (const node of place.nodes) nodes.add(meshNodeOf(landscape.nodes, node));
  }
  return nodes;
}

/** The ring of each cell near the `core`, counted from 0. */
function ringsAround(
  { mesh }: Landscape,
  core: readonly number[],
  isFit: (cell: number) => boolean,
): Map<number, number> {
  const { starts, items } = cellsByNode(mesh);
  const { dimension: d, cells: { nodes, width } } = mesh;
  const rings = new Map(core.map((cell) => [cell, 0]));
  let current = -1;
  for (const [cell, ring] of rings) {
    if (ring > current && ring + 1 >= RINGS[d].least && rings.size >= RINGS[d].cells) break;
    current = ring;
    for (const vertex of nodes.subarray(cell * width, cell * width + d + 1)) {
      for (const other of items.subarray(starts[vertex], starts[vertex + 1])) {
        if (!rings.has(other) && isFit(other)) rings.set(other, ring + 1);
      }
    }
  }
  return rings;
}

function pointOf({ mesh, nodes }: Landscape, node: number): number[] {
  return nodePoint(mesh, meshNodeOf(nodes, node));
}

function distance(a: readonly number[], b: readonly number[]): number {
  return Math.hypot(...a.map((x, axis) => x - b[axis]));
}

/** The peak may move within the summit's cells, but only half way to a singular vertex of theirs. */
function reachOf({ landscape, places }: Survey, summit: Summit, core: readonly number[]): number {
  const nodes = new Set(core.flatMap((cell) => [...landscape.nodesOf(cell)]));
  const tips = places.flatMap((place) => place.nodes).filter((node) => nodes.has(node));
  return Math.min(
    ...tips.map((tip) => distance(pointOf(landscape, summit.node), pointOf(landscape, tip)) / 2),
  );
}

/** Nothing, if the summit's own cells cannot be solved apart, or if finer cells would only find the edges of panes. */
export async function secondOpinion(
  whole: Whole,
  survey: Survey,
  summit: Summit,
  context: SolverContext,
): Promise<Opinion | undefined> {
  const { landscape } = survey;
  const { mesh: { dimension: d, cells: { nodes, width } }, flux } = landscape;
  const avoided = inscrutableNodes(whole, survey);
  const isFit = (cell: number): boolean =>
    !nodes.subarray(cell * width, (cell + 1) * width).some((node) => avoided.has(node));
  const core = landscape.cellsAt(summit.node);
  if (!core.every(isFit) || landscape.panesAt(summit.node) !== undefined) return undefined;
  const rings = ringsAround(landscape, core, isFit);
  const last = Math.max(RINGS[d].least - 1, ...rings.values());
  const halvings = new Map(
    [...rings].map(([cell, ring]) => [cell, d * (ring < RINGS[d].inner ? 2 : Number(ring < last))]),
  );
  const quiet = {
    ...context,
    backend: "cpu",
    solver: "auto",
    tolerance: TOLERANCE,
    log: SILENT,
    stopwatch: new Stopwatch(),
  } as const;
  const submodel = await solveSubmodel(whole, halvings, quiet);
  const recovered = recoverAll(submodel, context);
  const heights = fieldsFrom(flux, recovered.components).get(flux.magnitude.name)!;
  const fine = new Landscape(
    submodel.body.mesh,
    recovered.nodes,
    flux,
    recovered.stresses,
    recovered.components,
    heights,
  );

  const cells = new Set(core);
  const here = pointOf(landscape, summit.node);
  const reach = reachOf(survey, summit, core);
  const within = [...submodel.parents].flatMap((parent, cell) =>
    cells.has(parent) ? [...fine.nodesOf(cell)] : []
  );
  const near = [...new Set(within)].filter((node) => distance(here, pointOf(fine, node)) <= reach);
  if (near.length === 0) return undefined;
  const top = near.reduce((best, node) => heights[node] > heights[best] ? node : best);
  return { value: heights[top], errorBound: fine.errorBoundAt(top), cells };
}
