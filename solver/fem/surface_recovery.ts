/**
 * Stresses at the nodes of a surface, from its own samples. Patches in the volume reach a surface only by extrapolating,
 * and smooth away what the cells know there. A patch on the surface stays on one smooth face under one condition.
 */
import { entryOf } from "../mesh/ridges.ts";
import type { Surface } from "../mesh/surface.ts";
import { EDGES } from "../mesh/mesh.ts";
import { cellOfSide, sidePlaces } from "../mesh/topology.ts";
import type { Body } from "./body.ts";
import type { BoundaryData } from "./boundary_data.ts";
import type { RecoveryNodes } from "./recovery_nodes.ts";
import { Neighbourhood } from "./surface_neighbourhood.ts";
import { SurfacePatch } from "./surface_patch.ts";
import type { SurfaceSamples } from "./surface_samples.ts";

/** Weighted means of the patches that reach each recovery node. Patches of a higher rank displace all others. */
class Blend {
  readonly #ranks: Uint8Array;
  readonly #weights: Float64Array;

  constructor(readonly columns: readonly Float64Array[]) {
    this.#ranks = new Uint8Array(columns[0].length);
    this.#weights = new Float64Array(columns[0].length);
  }

  add(node: number, values: Float64Array, rank: number, weight: number): void {
    if (rank < this.#ranks[node]) return;
    if (rank > this.#ranks[node]) this.#weights[node] = 0;
    this.#ranks[node] = rank;
    this.#weights[node] += weight;
    const share = weight / this.#weights[node];
    for (let s = 0; s < this.columns.length; s++) {
      this.columns[s][node] += share * (values[s] - this.columns[s][node]);
    }
  }
}

/** 2 for a facet whose traction is known, 1 for one that is fixed, and 0 where the patches of the volume do better. */
function rankOf(
  { mesh, section }: Body,
  { facets: { nodes, width } }: Surface,
  { fixed }: BoundaryData,
  facet: number,
): number {
  const isOnAxis = section.axisymmetric &&
    Math.max(mesh.points[2 * nodes[facet * width]], mesh.points[2 * nodes[facet * width + 1]]) <
      1e-6 *
        Math.abs(mesh.points[2 * nodes[facet * width] + 1] - mesh.points[2 * nodes[facet * width + 1] + 1]);
  if (isOnAxis) return 0;
  // A linear cell's own stress is that of its centre, which is not on the surface.
  return fixed[facet] === 0 ? 2 : mesh.order - 1;
}

/** Replaces the `recovered` components at the nodes of the surface. */
export function recoverSurface(
  body: Body,
  surface: Surface,
  data: BoundaryData,
  samples: SurfaceSamples,
  { index }: RecoveryNodes,
  recovered: readonly Float64Array[],
): void {
  const { mesh } = body;
  const { facets } = surface;
  const d = mesh.dimension;
  const places = sidePlaces(mesh);
  const recoveryNodeAt = (facet: number, k: number): number =>
    index[
      cellOfSide(mesh, facets.sides[facet]) * mesh.cells.width + places[facets.sides[facet] % (d + 1)][k]
    ];
  /** For each vertex of a facet, the mid-side nodes beside it. */
  const beside = Array.from(
    { length: d },
    (_, k) => mesh.order === 1 ? [] : EDGES[d - 1].flatMap((ends, e) => ends.includes(k) ? [d + e] : []),
  );
  const neighbourhood = new Neighbourhood(surface, samples, data.kinds);
  const patch = new SurfacePatch(surface, samples, body.kinematics);
  const blend = new Blend(recovered);
  const done = new Uint8Array(facets.nodes.length);
  for (let centre = 0; centre < done.length; centre++) {
    if (done[centre] || centre % facets.width >= d) continue;
    const first = Math.floor(centre / facets.width);
    const rank = rankOf(body, surface, data, first);
    if (rank === 0) continue;
    neighbourhood.gather(centre);
    patch.fit(centre, neighbourhood.facets, neighbourhood.weights);
    // Where faces meet, the one that fits its samples best counts most.
    const weight = 1 / Math.sqrt(patch.residual + Number.MIN_VALUE);
    blend.add(recoveryNodeAt(first, centre % facets.width), patch.valueAt(centre), rank, weight);
    for (let k = 0; k < neighbourhood.fanSize; k++) {
      const facet = neighbourhood.facets[k];
      const entry = entryOf(facets, facet, facets.nodes[centre]);
      done[entry] = 1;
      for (const place of beside[entry % facets.width]) {
        blend.add(recoveryNodeAt(facet, place), patch.valueAt(facet * facets.width + place), rank, weight);
      }
    }
  }
}
