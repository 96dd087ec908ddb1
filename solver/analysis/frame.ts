/** From a solution to a frame: fields, their peak, the probes and the estimated error. The same for every physics. */
import { singularityNear } from "../checks/singularities.ts";
import { type Body, UNIT_SECTION } from "../fem/body.ts";
import { estimateError } from "../fem/error_estimate.ts";
import { overCells, sizeOf } from "../fem/integrals.ts";
import { recover } from "../fem/recovery.ts";
import { meshNodeOf, type RecoveryNodes } from "../fem/recovery_nodes.ts";
import { type CellStresses, cellStresses } from "../fem/stress.ts";
import type { Response } from "../fem/system.ts";
import { extentOf } from "../geometry/bounds.ts";
import { boundsOf } from "../mesh/mesh.ts";
import type { DiscreteProblem, Drive } from "../physics/discrete.ts";
import {
  extremes,
  type FieldGroup,
  type FieldLayout,
  type Fields,
  fieldsFrom,
  namesOf,
} from "../physics/fields.ts";
import { interpolateAt, type PlacedProbe } from "./probes.ts";
import type { Frame, Spot } from "./result.ts";

/** The energy of round-off, against that of a strain as large as the largest value over the part's size. */
const ROUND_OFF_ENERGY = 1e-11;
/** A field whose greatest magnitude is within this factor of its least is uniform. */
const UNIFORM = 1.001;

/** A solution, with what it is the solution of. */
export interface Solved {
  readonly discrete: DiscreteProblem;
  readonly layout: FieldLayout;
  readonly recoveryNodes: RecoveryNodes;
  readonly probes: readonly PlacedProbe[];
  readonly drive?: Drive;
  readonly load: Float64Array;
  readonly response: Response;
}

/** The components of each group of fields, at the recovery nodes. */
type Components = readonly (readonly [FieldGroup, readonly Float64Array[]])[];

function sum(values: Float64Array): number {
  let total = 0;
  for (let i = 0; i < values.length; i++) total += values[i];
  return total;
}

/**
 * A body that only moves or expands freely has stresses of round-off alone, and those have no relative
 * error to speak of. This is far below the energy of any true deformation of that size.
 */
function energyFloor({ mesh, moduli }: Body, values: Float64Array, { volumes }: CellStresses): number {
  const { least, most } = extremes(values);
  const strain = Math.max(-values[least], values[most]) / extentOf(boundsOf(mesh));
  const softest = moduli.reduce((least, x) => x > 0 ? Math.min(least, x) : least, moduli[0]);
  return ROUND_OFF_ENERGY * strain ** 2 * sum(volumes) * softest;
}

function measureOf({ mesh, section }: Body, { volumes }: CellStresses): number {
  if (!section.axisymmetric) return sum(volumes) / section.thickness;
  return sizeOf(overCells(mesh, UNIT_SECTION, Int32Array.from(volumes.keys()), 2 * mesh.order - 2));
}

/** Turns the body's "stress" into the quantity that is reported, in place. */
function scaleFlux(
  { discrete, recoveryNodes }: Solved,
  { means, components }: CellStresses,
  recovered: Float64Array[],
): void {
  const { fluxFactors, groups } = discrete;
  if (!fluxFactors) return;
  for (let i = 0; i < means.length; i++) means[i] *= fluxFactors[groups[Math.floor(i / components)]];
  for (const column of recovered) {
    for (let node = 0; node < column.length; node++) {
      column[node] *= fluxFactors[recoveryNodes.groups?.[node] ?? groups[0]];
    }
  }
}

function componentsOf(
  { layout, recoveryNodes, drive, response: { values } }: Solved,
  flux: Float64Array[],
): Components {
  const { count, index } = recoveryNodes;
  const n = layout.unknown.components.length;
  const unknowns = layout.unknown.components.map((_, i) => {
    const column = new Float64Array(count);
    for (let node = 0; node < count; node++) column[node] = values[meshNodeOf(recoveryNodes, node) * n + i];
    return column;
  });
  if (!drive || !layout.driver) return [[layout.unknown, unknowns], [layout.flux, flux]];
  const driver = new Float64Array(count);
  for (let i = 0; i < index.length; i++) driver[index[i]] = drive.values[i];
  return [[layout.unknown, unknowns], [layout.flux, flux], [layout.driver, [driver]]];
}

/** All fields, from the components at the places that `sample` takes them to. */
function fieldsAt(components: Components, sample: (column: Float64Array) => Float64Array): Fields {
  return new Map(components.flatMap(([group, columns]) => [...fieldsFrom(group, columns.map(sample))]));
}

/** The least ratio of strength to intensity, among the materials that have a strength. */
function safetyFactorOf({ discrete, recoveryNodes }: Solved, intensity: Float64Array): Spot | undefined {
  const { strengths, materials, body: { mesh: { cells: { width } } } } = discrete;
  if (!strengths?.some(Boolean)) return undefined;
  const { index } = recoveryNodes;
  let value = Infinity;
  let weakest = 0;
  for (let i = 0; i < index.length; i++) {
    const ratio = (strengths[materials[Math.floor(i / width)]] ?? Infinity) / intensity[index[i]];
    if (ratio < value) [value, weakest] = [ratio, index[i]];
  }
  return value === Infinity ? undefined : { value, node: meshNodeOf(recoveryNodes, weakest) };
}

function singularAmong(
  { discrete, response }: Solved,
  negligibleReaction: number,
  nodes: number[],
): Map<number, string> {
  const { body: { mesh, kinematics: { unknowns } }, constraints: { dirichlet }, groups, pointLoads } =
    discrete;
  const surroundings = {
    mesh,
    dirichlet,
    groups,
    unknowns,
    pointLoads,
    reactions: response.reactions,
    negligibleReaction,
  };
  const causes = new Map<number, string>();
  for (const node of new Set(nodes)) {
    const cause = singularityNear(surroundings, node);
    if (cause) causes.set(node, cause);
  }
  return causes;
}

/** Also gives the part's area or volume, which falls out on the way. */
export function frameOf(solved: Solved): { frame: Frame; measure: number } {
  const { discrete, layout, recoveryNodes, drive, load, response } = solved;
  const { body } = discrete;
  const { values, reactions } = response;
  const stresses = cellStresses(body, values, drive?.prestress);
  const { negligibleReaction, ...account } = discrete.account(load, response, stresses);
  const recovered = recover(body.mesh, stresses, recoveryNodes);
  const { squared, total, energy } = estimateError(body, stresses, recoveryNodes, recovered);
  const floor = energyFloor(body, values, stresses);
  const whole = Math.max(energy + total, floor, Number.MIN_VALUE);
  for (let cell = 0; cell < squared.length; cell++) squared[cell] /= whole;

  scaleFlux(solved, stresses, recovered);
  const components = componentsOf(solved, recovered);
  const fields = fieldsAt(components, (column) => column);
  const intensity = fields.get(layout.flux.magnitude.name)!;
  const { least, most } = extremes(intensity);
  const safetyFactor = safetyFactorOf(solved, intensity);
  const extremeNodes = namesOf(layout.flux)
    .flatMap((name) => Object.values(extremes(fields.get(name)!)))
    .map((node) => meshNodeOf(recoveryNodes, node));
  // In a uniform field the peak is wherever round-off puts it.
  const standsOut = intensity[most] > UNIFORM * intensity[least] && energy > floor;
  const suspects = standsOut ? extremeNodes.concat(safetyFactor?.node ?? []) : [];
  const frame: Frame = {
    ...account,
    values,
    load,
    reactions,
    fields,
    cellMeans: stresses.means,
    probes: solved.probes.map((probe) => ({
      name: probe.name,
      points: probe.points,
      fields: fieldsAt(components, (column) => interpolateAt(body.mesh, recoveryNodes, probe, column)),
    })),
    peak: { value: intensity[most], node: meshNodeOf(recoveryNodes, most) },
    safetyFactor,
    singularNodes: singularAmong(solved, negligibleReaction, suspects),
    error: Math.sqrt(total / whole),
    cellErrors: squared,
    globalResults: [],
  };
  return { frame, measure: measureOf(body, stresses) };
}
