/** Probes: points of the part at which the fields are reported. */
import { refusal } from "../errors.ts";
import type { RecoveryNodes } from "../fem/recovery_nodes.ts";
import { locate, type Location } from "../mesh/locate.ts";
import type { Mesh } from "../mesh/mesh.ts";
import { type Scene, whereThePartIs } from "../mesh/selection/scene.ts";
import type { Probe } from "../physics/problem.ts";
import { formatPoint } from "../wording.ts";

export interface PlacedProbe extends Probe {
  readonly locations: readonly (Location | undefined)[];
}

/** Finds the probes in the mesh, so that one which misses the part is refused before any solving. */
export function placeProbes(scene: Scene, probes: readonly Probe[]): PlacedProbe[] {
  const all = locate(scene.mesh, probes.flatMap(({ points }) => points));
  return probes.map((probe) => {
    const { name, points } = probe;
    const locations = all.splice(0, points.length);
    if (locations.some(Boolean)) return { ...probe, locations };
    const what = points.length === 1 ? `the point ${formatPoint(points[0])}` : "the whole line";
    throw refusal(["probes", name], `${what} lies outside the part, or in a hole. ${whereThePartIs(scene)}`);
  });
}

/** A field that is given at the recovery nodes, at each of some locations. */
export function interpolateAt(
  { cells: { width } }: Mesh,
  { index }: RecoveryNodes,
  locations: PlacedProbe["locations"],
  column: Float64Array,
): Float64Array {
  return Float64Array.from(
    locations,
    (at) => at?.shapes.reduce((sum, shape, a) => sum + shape * column[index[at.cell * width + a]], 0) ?? NaN,
  );
}
