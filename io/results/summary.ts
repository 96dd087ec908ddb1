/** summary.json: a run's results in numbers. */
import { extremes } from "../../solver/analysis/fields.ts";
import type { ConditionResult, Result } from "../../solver/analysis/result.ts";
import type { SolverFacts } from "../../solver/linear/solver.ts";
import { nodeOfSite } from "../../solver/fem/recovery.ts";
import { boundsOf, cellCount, type Mesh, nodeCount, nodePoint } from "../../solver/mesh/mesh.ts";
import type { Stopwatch } from "../../solver/stopwatch.ts";
import type { Run } from "./run.ts";

/** Keys may be added within a format, but none is renamed or given another meaning. */
export const SUMMARY_FORMAT = 1;

export type Json = string | number | boolean | undefined | readonly Json[] | { readonly [key: string]: Json };
export type Summary = Readonly<Record<string, Json>>;

export function meshSummary(mesh: Mesh, mesher: string, measure: number): Summary {
  return {
    mesher,
    nodes: nodeCount(mesh),
    elements: cellCount(mesh),
    order: mesh.order,
    measure,
    bounds: boundsOf(mesh),
  };
}

export function solverSummary({ gpu, ...facts }: SolverFacts, unknowns: number): Summary {
  return { ...facts, unknowns, gpu: gpu && { ...gpu } };
}

export function secondsSummary(stopwatch: Stopwatch): Summary {
  return Object.fromEntries(
    Object.entries({ ...stopwatch.seconds, total: stopwatch.total }).map((
      [phase, seconds],
    ) => [phase, Number(seconds.toFixed(4))]),
  );
}

export function extremaOf(
  { mesh, sites }: Result,
  values: Float64Array,
): { min: number; max: number; at: number[]; min_at: number[] } {
  const { least, most } = extremes(values),
    place = (site: number): number[] => nodePoint(mesh, nodeOfSite(sites, site));
  return { min: values[least], max: values[most], at: place(most), min_at: place(least) };
}

/** The sums of all that acts on the part, which are zero when it is in equilibrium. */
export function balanceOf(
  { problem, result: { conditions } }: Run,
): { force?: number[]; moment?: number[]; inflow?: number } {
  const sum = (vectors: (readonly number[] | undefined)[]): number[] | undefined =>
    vectors.reduce<number[] | undefined>(
      (total, vector) => vector?.map((x, i) => x + (total?.[i] ?? 0)) ?? total,
      undefined,
    );
  const force = sum(conditions.map(({ force }) => force));
  return {
    // Radial forces are taken up around the ring, and cancel there.
    force: problem.section.axisymmetric && force ? [0, force[1]] : force,
    moment: sum(conditions.map(({ moment }) => moment)),
    inflow: sum(
      conditions.map(({ inflow, isContact }) => inflow === undefined || isContact ? undefined : [inflow]),
    )?.[0],
  };
}

export function summaryOf(run: Run): Summary {
  const { problem, result, bindings } = run, { mesh, peak, safetyFactor, capacitance } = result;
  const [inflowKey, valueKey] = problem.physics === "electrostatic"
    ? ["charge", "potential"]
    : ["heat", "temperature"];
  const totals = ({ force, moment, inflow }: Partial<ConditionResult>): Summary => (
    { force, moment: moment?.length === 1 ? moment[0] : moment, [inflowKey]: inflow }
  );
  return {
    format: SUMMARY_FORMAT,
    physics: problem.physics,
    parameters: Object.fromEntries(
      bindings.parameters.map((parameter) => [parameter.variable, bindings.valueOf(parameter)]),
    ),
    mesh: {
      ...meshSummary(mesh, run.mesher, result.measure),
      subdivisions: run.subdivisions,
      refinements: result.refinements,
    },
    solver: solverSummary(result.solver, result.unknowns),
    seconds: secondsSummary(run.stopwatch),
    extrema: Object.fromEntries(
      [...result.fields].map(([name, values]) => [name, extremaOf(result, values)]),
    ),
    peak: {
      field: peak.field,
      value: peak.value,
      at: nodePoint(mesh, peak.node),
      singular: Boolean(peak.singularAt),
      cause: peak.singularAt,
    },
    safety_factor: safetyFactor?.value,
    conditions: Object.fromEntries(result.conditions.map((condition) => [
      condition.name,
      {
        nodes: condition.nodes,
        ...totals(condition),
        [valueKey]: condition.value,
        contact: condition.isContact || undefined,
      },
    ])),
    balance: totals(balanceOf(run)),
    energy: result.energy,
    capacitance,
    probes: Object.fromEntries(result.probes.map(({ name, points, fields }) => [
      name,
      Object.fromEntries([...fields].map(([field, values]) => {
        const inside = values.filter(Number.isFinite), { least, most } = extremes(inside);
        return [field, points.length === 1 ? values[0] : { min: inside[least], max: inside[most] }];
      })),
    ])),
    estimated_error: result.error,
    warnings: run.warnings,
  };
}

/** Indented, with each list of numbers on one line. */
export function summaryText(summary: Summary): string {
  return JSON.stringify(summary, null, 2).replace(
    /\[\n[-+\d.e,\s]+\]/g,
    (list) => list.replace(/\s+/g, "").replaceAll(",", ", "),
  ) + "\n";
}

/** Every number in a summary's results by its path, such as "conditions.wall.force.0". */
export function scalarResults(summary: Summary): Map<string, number> {
  const found = new Map<string, number>();
  function collect(value: Json, path: string): void {
    if (typeof value === "number") found.set(path, value);
    else if (typeof value === "object") {
      for (const [key, inner] of Object.entries(value)) collect(inner, `${path}.${key}`);
    }
  }
  const keys = [
    "probes",
    "conditions",
    "safety_factor",
    "energy",
    "capacitance",
    "extrema",
    "estimated_error",
    "balance",
    "mesh",
    "solver",
    "seconds",
  ];
  for (const key of keys) collect(summary[key], key);
  return found;
}
