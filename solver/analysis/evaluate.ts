/** From a solution to fields, their peak, the probes and the estimated error. The same for every physics. */
import { InputError } from "../errors.ts";
import { type Body, UNIT_SECTION } from "../fem/body.ts";
import { estimateError } from "../fem/error_estimate.ts";
import { overCells, sizeOf } from "../fem/integrals.ts";
import { nodeOfSite, recover, type Sites, sitesOf } from "../fem/recovery.ts";
import type { CellStresses } from "../fem/stress.ts";
import { extentOf } from "../geometry/bounds.ts";
import { locate, type Location } from "../mesh/locate.ts";
import { boundsOf, type Mesh } from "../mesh/mesh.ts";
import { formatPoint } from "../wording.ts";
import { extremes, type FieldSet } from "./fields.ts";
import type { Probe } from "./problem.ts";
import type { Result } from "./result.ts";
import { type Scene, whereThePartIs } from "./selection.ts";
import { singularityNear, type Surroundings } from "./singularity.ts";

export interface PlacedProbe extends Probe {
  readonly locations: readonly (Location | undefined)[];
}

/** Finds the probes in the mesh, so that one which misses the part is refused before any solving. */
export function placeProbes(scene: Scene, probes: readonly Probe[]): PlacedProbe[] {
  const all = locate(scene.mesh, probes.flatMap(({ points }) => points));
  return probes.map((probe) => {
    const { name, points } = probe, locations = all.splice(0, points.length);
    if (locations.some(Boolean)) return { ...probe, locations };
    const what = points.length === 1 ? `the point ${formatPoint(points[0])}` : "the whole line";
    throw new InputError(
      `probes.${name}: ${what} lies outside the part, or in a hole. ${whereThePartIs(scene)}`,
    );
  });
}

export interface Solved {
  readonly body: Body;
  readonly values: Float64Array;
  readonly stresses: CellStresses;
  readonly surroundings: Surroundings;
  readonly probes: readonly PlacedProbe[];
  readonly fieldSet: FieldSet;
  /** For each material, what turns its "stress" into the quantity that is reported. */
  readonly factors?: readonly number[];
  /** Further fields, given at each entry of the mesh's `cells.nodes`. */
  readonly extras?: ReadonlyMap<string, Float64Array>;
}

function sum(values: Float64Array): number {
  let total = 0;
  for (let i = 0; i < values.length; i++) total += values[i];
  return total;
}

/**
 * A body that only moves or expands freely has stresses of round-off alone, and those have no relative
 * error to speak of. This is far below the energy of any true deformation of that size.
 */
function energyFloor({ body: { mesh, moduli }, values, stresses }: Solved): number {
  const { least, most } = extremes(values),
    reach = Math.max(-values[least], values[most]) / extentOf(boundsOf(mesh));
  return 1e-11 * reach ** 2 * sum(stresses.volumes) *
    moduli.reduce((softest, x) => x > 0 ? Math.min(softest, x) : softest, moduli[0]);
}

function measureOf({ body: { mesh, section }, stresses: { volumes } }: Solved): number {
  if (!section.axisymmetric) return sum(volumes) / section.thickness;
  return sizeOf(overCells(mesh, UNIT_SECTION, Int32Array.from(volumes.keys()), 2 * mesh.order - 2));
}

function interpolateAt(
  { cells: { width } }: Mesh,
  { index }: Sites,
  { locations }: PlacedProbe,
  column: Float64Array,
): Float64Array {
  return Float64Array.from(
    locations,
    (at) => at?.shapes.reduce((sum, shape, a) => sum + shape * column[index[at.cell * width + a]], 0) ?? NaN,
  );
}

export function evaluate(solved: Solved): Omit<Result, "unknowns" | "solver" | "materials" | "conditions"> {
  const { body, values, stresses, surroundings, fieldSet, factors } = solved,
    { mesh } = body,
    { width } = mesh.cells;
  const sites = sitesOf(mesh, surroundings.groups), recovered = recover(mesh, stresses, sites);
  const { squared, total, energy } = estimateError(body, stresses, sites, recovered);
  const floor = energyFloor(solved), whole = Math.max(energy + total, floor, Number.MIN_VALUE);
  for (let cell = 0; cell < squared.length; cell++) squared[cell] /= whole;

  const { means } = stresses, { unknowns: n, components } = body.kinematics;
  if (factors) {
    for (let i = 0; i < means.length; i++) means[i] *= factors[body.materials[Math.floor(i / components)]];
    for (const column of recovered) {
      for (let site = 0; site < sites.count; site++) {
        column[site] *= factors[sites.groups?.[site] ?? body.materials[0]];
      }
    }
  }
  const unknowns = fieldSet.unknowns.map((_, i) => {
    const column = new Float64Array(sites.count), nodes = values.length / n;
    for (let site = 0; site < sites.count; site++) {
      column[site] = values[(site < nodes ? site : nodeOfSite(sites, site)) * n + i];
    }
    return column;
  });
  const extras = [...solved.extras ?? []].map(([name, given]): [string, Float64Array] => {
    const column = new Float64Array(sites.count);
    for (let i = 0; i < width * squared.length; i++) column[sites.index[i]] = given[i];
    return [name, column];
  });
  const fieldsFrom = (pick: (column: Float64Array) => Float64Array): Map<string, Float64Array> =>
    new Map([
      ...fieldSet.ofUnknowns(unknowns.map(pick)),
      ...fieldSet.ofComponents(recovered.map(pick)),
      ...extras.map(([name, column]) => [name, pick(column)] as const),
    ]);

  const fields = fieldsFrom((column) => column), intensity = fields.get(fieldSet.intensity)!;
  const { least, most } = extremes(intensity), node = nodeOfSite(sites, most);
  // In a uniform field the peak is wherever round-off puts it.
  const standsOut = intensity[most] > 1.001 * intensity[least] && energy > floor;
  const singularityAt = (node: number): string | undefined =>
    standsOut ? singularityNear(surroundings, node) : undefined;
  return {
    mesh,
    singularityAt,
    measure: measureOf(solved),
    values,
    sites,
    fields,
    fieldSet,
    cellMeans: means,
    probes: solved.probes.map((probe) => ({
      name: probe.name,
      points: probe.points,
      fields: fieldsFrom((column) => interpolateAt(mesh, sites, probe, column)),
    })),
    peak: { field: fieldSet.intensity, value: intensity[most], node, singularAt: singularityAt(node) },
    error: Math.sqrt(total / whole),
    cellErrors: squared,
  };
}
