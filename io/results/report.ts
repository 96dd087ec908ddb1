/** The short report on the terminal. */
import type { ConditionResult, Result } from "../../solver/analysis/result.ts";
import type { SolverFacts } from "../../solver/linear/solver.ts";
import { extentOf } from "../../solver/geometry/bounds.ts";
import { boundsOf, cellCount, type Mesh, nodeCount, nodePoint } from "../../solver/mesh/mesh.ts";
import type { Stopwatch } from "../../solver/stopwatch.ts";
import { counted, formatNumber, formatPercent, formatPoint } from "../../solver/wording.ts";
import type { Run } from "./run.ts";
import { balanceOf, extremaOf } from "./summary.ts";
import { describeField, withUnit } from "./units.ts";

export type Line = readonly [label: string, text: string];

/** Above this estimated error, the report says what to do. */
const LARGE_ERROR = 0.05;
/** A total this far below the largest is the solver's round-off, and is shown as 0. */
const NOISE = 1e-7;

/** Labels in one column and texts in the next. */
export function layOut(lines: readonly Line[]): string {
  const width = Math.min(28, Math.max(...lines.map(([label]) => label.length)));
  return lines.map(([label, text]) => `${label.padEnd(width)}  ${text}`.trimEnd()).join("\n");
}

export function describeCells(mesh: Mesh): string {
  const kind = mesh.order === 1 ? "linear" : "quadratic";
  return mesh.dimension === 2
    ? counted(cellCount(mesh), `${kind} triangle`)
    : counted(cellCount(mesh), `${kind} tetrahedron`, `${kind} tetrahedra`);
}

export function describeSize([low, high]: readonly (readonly number[])[]): string {
  return high.map((x, axis) => formatNumber(x - low[axis], 5)).join(" × ");
}

export function solverLine({ backend, device, reason, iterations }: SolverFacts, unknowns: number): Line {
  const where = backend === "gpu" ? `GPU, ${device}` : device;
  return [
    "Solver",
    `${counted(unknowns, "unknown")}, ${counted(iterations, "iteration")} on the ${where}${
      reason ? ` (${reason})` : ""
    }`,
  ];
}

export function timeLine({ seconds, total }: Stopwatch): Line {
  const phases = Object.entries(seconds).map(([phase, spent]) => `${phase} ${spent.toFixed(2)}`);
  return ["Time", `${total.toFixed(2)} s (${phases.join(", ")})`];
}

function partLines({ problem, result, units, mesher, subdivisions }: Run): Line[] {
  const { mesh, refinements } = result, { idealization, section, physics } = problem;
  const flat = mesh.dimension === 2 && !section.axisymmetric;
  const part = [
    withUnit(describeSize(boundsOf(mesh)), units.length),
    flat && `${withUnit(formatNumber(section.thickness), units.length)} thick`,
    (section.axisymmetric || flat && physics === "elasticity") && idealization.replace("_", " "),
  ];
  const origin = [
    { gmsh: "by Gmsh", builtin: "by the built-in mesher", file: "from the file" }[mesher],
    subdivisions > 0 && `subdivided ${counted(subdivisions, "time")}`,
    refinements && `refined in ${counted(refinements, "round")}`,
  ];
  return [
    ["Part", part.filter(Boolean).join(", ")],
    ["Mesh", [describeCells(mesh), counted(nodeCount(mesh), "node"), ...origin].filter(Boolean).join(", ")],
    solverLine(result.solver, result.unknowns),
  ];
}

function errorLine({ error, mesh }: Result, target?: number): Line {
  const text = `${error < 1e-6 ? "under 0.0001%" : formatPercent(error)} in energy`;
  if (target !== undefined) {
    return [
      "Estimated error",
      `${text}, ${error <= target ? "within" : "above"} the target of ${formatPercent(target)}`,
    ];
  }
  const advice = `: large. Set ${
    mesh.order === 1 ? '"element_order": 2 and ' : ""
  }"target_error": 0.01, or use a smaller --size`;
  return ["Estimated error", error > LARGE_ERROR ? text + advice : text];
}

function fieldLines({ result, units, problem }: Run): Line[] {
  const { mesh, fields, peak, safetyFactor, energy } = result, lines: Line[] = [];
  const at = (value: number, field: string, point: number[]): string =>
    `${withUnit(formatNumber(value), describeField(field, units).unit)} at ${formatPoint(point, 5)}`;
  for (const name of ["displacement", "temperature", "potential"].filter((name) => fields.has(name))) {
    const { min, max, at: high, min_at: low } = extremaOf(result, fields.get(name)!);
    if (name === "displacement") lines.push(["Largest displacement", at(max, name, high)]);
    else {lines.push([
        describeField(name, units).title,
        `from ${at(min, name, low)} to ${at(max, name, high)}`,
      ]);}
  }
  const title = describeField(peak.field, units).title.replace(/^./, (letter) => letter.toLowerCase());
  lines.push([`Peak ${title}`, at(peak.value, peak.field, nodePoint(mesh, peak.node))]);
  if (peak.singularAt) lines.push(["", `singular, at ${peak.singularAt}: refining will only raise it`]);
  if (safetyFactor) {
    const { value, node, singularAt } = safetyFactor,
      note = singularAt ? ", set by a singular peak" : value < 1 ? ": the part yields" : "";
    lines.push([
      "Safety factor",
      `${formatNumber(value, 3)} at ${formatPoint(nodePoint(mesh, node), 5)}${note}`,
    ]);
  }
  if (energy !== undefined) lines.push(["Stored energy", `${formatNumber(energy, 5)} J`]);
  return [...lines, errorLine(result, problem.targetError)];
}

function conditionLines(run: Run): Line[] {
  const { result: { conditions, mesh, fields }, units, problem } = run,
    electric = problem.physics === "electrostatic";
  const largest = (pick: (condition: ConditionResult) => readonly number[] | undefined): number =>
    Math.max(...conditions.flatMap((condition) => pick(condition) ?? []).map(Math.abs));
  const forces = largest(({ gross }) => [gross ?? 0]), inflows = largest(({ inflow }) => [inflow ?? 0]);
  const moments = Math.max(largest(({ moment }) => moment), forces * extentOf(boundsOf(mesh)));
  function quantity(
    name: string,
    values: readonly number[] | undefined,
    scale: number,
    unit: string,
  ): string | undefined {
    const shown = values?.map((x) => Math.abs(x) <= NOISE * scale ? 0 : x);
    return shown &&
      `${name} ${withUnit(shown.length === 1 ? formatNumber(shown[0], 5) : formatPoint(shown, 5), unit)}`;
  }
  const level = electric ? "potential" : "temperature",
    range = fields.has(level) ? extremaOf(run.result, fields.get(level)!) : undefined;
  const perVertex = ({ name, nodes }: ConditionResult): string =>
    nodes > 1 && problem.elastic.some((own) => own.name === name && own.targets.vertexForce)
      ? ' (the sum over its vertices; "force" sets a total)'
      : "";
  const totals = ({ force, moment, inflow, value, isContact }: Partial<ConditionResult>): string =>
    [
      quantity("force", force, forces, units.force),
      quantity("moment", moment, moments, units.moment),
      quantity(
        electric ? "charge" : isContact ? "heat across" : "heat in",
        inflow === undefined ? inflow : [inflow],
        inflows,
        electric ? units.charge : units.heat,
      ),
      quantity(
        level,
        value === undefined || isContact ? undefined : [value],
        range ? range.max - range.min : 0,
        units[level],
      ),
    ].filter(Boolean).join(", ");
  return [
    [
      "On the part",
      conditions.some(({ moment }) => moment)
        ? "(moments are about the origin)"
        : problem.section.axisymmetric
        ? "(over the full ring)"
        : "",
    ],
    ...conditions.map((condition): Line => [`  ${condition.name}`, totals(condition) + perVertex(condition)]),
    ["  Balance", totals(balanceOf(run))],
  ];
}

function probeLines({ result: { probes, fieldSet, capacitance }, units }: Run): Line[] {
  const lines = probes.filter(({ points }) => points.length === 1).map(({ name, fields }): Line => [
    `Probe ${name}`,
    [...fieldSet.unknowns, fieldSet.intensity].map((field) =>
      `${field} ${withUnit(formatNumber(fields.get(field)![0], 5), describeField(field, units).unit)}`
    ).join(", "),
  ]);
  if (!capacitance) return lines;
  const row = (cells: readonly string[]): string => cells.map((cell) => cell.padStart(12)).join(" ");
  return [
    ...lines,
    ["Capacitance (F)", row(capacitance.electrodes)],
    ...capacitance.matrix.map((
      own,
      i,
    ): Line => [`  ${capacitance.electrodes[i]}`, row(own.map((x) => x.toExponential(4)))]),
  ];
}

export function reportOf(run: Run, written: Line): string {
  const gap: Line = ["", ""];
  return layOut([
    ...partLines(run),
    gap,
    ...fieldLines(run),
    ...probeLines(run),
    gap,
    ...conditionLines(run),
    gap,
    timeLine(run.stopwatch),
    written,
  ]);
}

/** The line that says where the results are. */
export function writtenLine(folder: string, names: Iterable<string>): Line {
  return ["Results", `${[...names].join(", ")}${folder === "." ? "" : ` in ${folder}`}`];
}
