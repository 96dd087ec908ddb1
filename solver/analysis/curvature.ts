/** Where a mesh follows a curved surface too coarsely for the peak on it, which only the geometry itself can mend. */
import { dot } from "../dense.ts";
import { meshNodeOf } from "../fem/recovery_nodes.ts";
import { centreOf, EDGES } from "../mesh/mesh.ts";
import type { Surface } from "../mesh/surface.ts";
import { cellOfSide } from "../mesh/topology.ts";
import type { SizeBall } from "../mesher/size_field.ts";
import type { Summit, Survey } from "./peaks.ts";

/** Once its cells are cut finer, a quadratic facet whose edges turn by θ radians puts the stress off by about this times θ². */
const ERROR_PER_SQUARE = 0.027;
/** The shape may take the one share of the target. Where it takes more, new edges are sized for the other. */
const TOLERATED = 0.6;
const AIMED = 0.35;
/** A mesher leaves some facets larger than it was asked to, and up to this share of them is no reason to mesh again. */
const STRAYS = 0.2;
/** A coarse mesh may show a peak at only this share of its height. */
const LOWEST_READING = 0.5;

/** How far a facet turns, and the least radius of its edges. On a cylinder, the squares of their turns add up to 1.5 θ². */
function bendOf(
  { mesh, facets: { nodes, width }, normals }: Surface,
  facet: number,
): { turn: number; radius: number; length: number } {
  const edges = EDGES[mesh.dimension - 1].map((ends) => {
    const [a, b] = ends.map((k) => facet * width + k);
    const [from, to] = [a, b].map((entry) => centreOf(mesh, nodes, entry, 1));
    const cosine = dot(normals.subarray(3 * a, 3 * a + 3), normals.subarray(3 * b));
    return {
      turn: Math.acos(Math.min(1, cosine)),
      length: Math.hypot(...from.map((x, axis) => x - to[axis])),
    };
  });
  return {
    turn: Math.hypot(...edges.map(({ turn }) => turn)) / (mesh.dimension === 2 ? 1 : Math.sqrt(1.5)),
    radius: Math.min(...edges.map(({ turn, length }) => length / turn)),
    length: Math.max(...edges.map(({ length }) => length)),
  };
}

/** What the first mesh's shape at the summits adds to their error, on any mesh that is cut from it. */
export function shapeErrorOf(surface: Surface, { landscape }: Survey, summits: readonly Summit[]): number {
  const { mesh, byNode: { starts, items }, paneWidths } = surface;
  if (mesh.trueCurves) return 0;
  const facets = summits.map(({ node }) => meshNodeOf(landscape.nodes, node))
    .flatMap((node) => [...items.subarray(starts[node], starts[node + 1])]);
  const squares = facets.map((facet) => paneWidths[facet] > 0 ? 0 : bendOf(surface, facet).turn ** 2).filter(
    Boolean,
  );
  return ERROR_PER_SQUARE * squares.reduce((sum, square) => sum + square / squares.length, 0);
}

/** Sizes for the curved facets on which the highest regular peak may be, if they need any. */
export function sizesForCurvature(
  surface: Surface,
  survey: Survey,
  rivals: readonly Summit[],
  target: number,
): SizeBall[] {
  const { mesh, facets: { nodes, width, sides }, paneWidths } = surface;
  const { landscape, summits, neighbourhood } = survey;
  const turnFor = (share: number): number => Math.sqrt(share * target / ERROR_PER_SQUARE);
  const least = LOWEST_READING * summits[0].value;
  const atRivals = new Set(rivals.flatMap(({ node }) => landscape.cellsAt(node)));
  const bent = Array.from(sides).flatMap((side, facet) => {
    const cell = cellOfSide(mesh, side);
    const mayHoldPeak = atRivals.has(cell) ||
      !neighbourhood[cell] && landscape.nodesOf(cell).some((node) => landscape.heights[node] >= least);
    return mayHoldPeak && paneWidths[facet] === 0 ? [{ facet, ...bendOf(surface, facet) }] : [];
  }).filter(({ turn }) => turn > turnFor(AIMED));
  const coarse = bent.filter(({ turn }) => turn > turnFor(TOLERATED));
  if (coarse.length <= STRAYS * bent.length && shapeErrorOf(surface, survey, rivals) <= TOLERATED * target) {
    return [];
  }
  return bent.map(({ facet, radius, length }) => ({
    centre: centreOf(mesh, nodes, facet * width, width).slice(0, mesh.dimension),
    radius: length / 2,
    size: radius * turnFor(AIMED),
  }));
}
