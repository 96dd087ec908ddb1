/** The short report on the terminal. */
import type { Frame } from "../../solver/analysis/result.ts";
import type { SolverFacts } from "../../solver/linear/solver.ts";
import { boundsOf, cellCount, type Mesh, nodeCount, nodePoint } from "../../solver/mesh/mesh.ts";
import type { GlobalResult, Total } from "../../solver/physics/discrete.ts";
import type { FieldGroup } from "../../solver/physics/fields.ts";
import type { Units } from "../../solver/physics/problem.ts";
import type { Stopwatch } from "../../solver/stopwatch.ts";
import { counted, formatNumber, formatPercent, formatPoint } from "../../solver/wording.ts";
import type { Run } from "./run.ts";
import { extremaOf } from "./summary.ts";
import { axisLabel, withUnit } from "./units.ts";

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

export function solverLine(
  { method, backend, device, reason, iterations }: SolverFacts,
  unknowns: number,
): Line {
  const how = method === "direct" ? "solved directly" : counted(iterations, "multigrid iteration");
  const where = backend === "gpu" ? `GPU, ${device}` : device;
  return ["Solver", `${counted(unknowns, "unknown")}, ${how} on the ${where}${reason ? ` (${reason})` : ""}`];
}

export function timeLine({ seconds, total }: Stopwatch): Line {
  const phases = Object.entries(seconds).map(([phase, spent]) => `${phase} ${spent.toFixed(2)}`);
  return ["Time", `${total.toFixed(2)} s (${phases.join(", ")})`];
}

function partLines({ problem, result, mesher, subdivisions }: Run): Line[] {
  const { mesh, refinements, layout } = result;
  const { idealization, section, units } = problem;
  const flat = mesh.dimension === 2 && !section.axisymmetric;
  const part = [
    withUnit(describeSize(boundsOf(mesh)), units.length),
    flat && `${withUnit(formatNumber(section.thickness), units.length)} thick`,
    // Plane stress and plane strain are the same to a scalar.
    (section.axisymmetric || flat && layout.unknown.rank > 0) && idealization.replace("_", " "),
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

export function errorText(error: number): string {
  return `${error < 1e-6 ? "under 0.0001%" : formatPercent(error)} in energy`;
}

function errorLine({ problem: { order, targetError } }: Run, { error }: Frame): Line {
  const advice = `: large. Set ${
    order === 1 ? '"element_order": 2 and ' : ""
  }"target_error": 0.01, or use a smaller --size`;
  const verdict = targetError === undefined
    ? error > LARGE_ERROR ? advice : ""
    : `, ${error <= targetError ? "within" : "above"} the target of ${formatPercent(targetError)}`;
  return ["Estimated error", errorText(error) + verdict];
}

function valueAt(value: number, unit: string, point: readonly number[]): string {
  return `${withUnit(formatNumber(value), unit)} at ${formatPoint(point, 5)}`;
}

/** The range of a scalar, or the largest size of a vector. */
function rangeLine({ result, problem: { units } }: Run, { fields }: Frame, group: FieldGroup): Line {
  const { min, max, at, min_at } = extremaOf(result, fields.get(group.magnitude.name)!);
  const highest = valueAt(max, units[group.kind], at);
  if (group.rank > 0) return [`Largest ${group.title.toLowerCase()}`, highest];
  return [group.title, `from ${valueAt(min, units[group.kind], min_at)} to ${highest}`];
}

function peakLines({ result: { mesh, layout: { flux } }, problem: { units } }: Run, frame: Frame): Line[] {
  const { peak, safetyFactor, singularNodes } = frame;
  const title = flux.magnitude.title.replace(/^./, (letter) => letter.toLowerCase());
  const lines: Line[] = [[
    `Peak ${title}`,
    valueAt(peak.value, units[flux.kind], nodePoint(mesh, peak.node)),
  ]];
  const cause = singularNodes.get(peak.node);
  if (cause) lines.push(["", `singular, at ${cause}: refining will only raise it`]);
  if (!safetyFactor) return lines;
  const { value, node } = safetyFactor;
  const note = singularNodes.has(node) ? ", set by a singular peak" : value < 1 ? ": the part yields" : "";
  return [...lines, [
    "Safety factor",
    `${formatNumber(value, 3)} at ${formatPoint(nodePoint(mesh, node), 5)}${note}`,
  ]];
}

function globalLines(result: GlobalResult, units: Units): Line[] {
  if ("value" in result) return [[result.title, withUnit(formatNumber(result.value, 5), units[result.key])]];
  const { key, title, labels, matrix } = result;
  const row = (cells: readonly string[]): string => cells.map((cell) => cell.padStart(12)).join(" ");
  return [
    [axisLabel(title, units[key]), row(labels)],
    ...matrix.map((entries, i): Line => [`  ${labels[i]}`, row(entries.map((x) => x.toExponential(4)))]),
  ];
}

function describeTotals(totals: readonly Total[], units: Units): string {
  return totals.filter(({ summaryOnly }) => !summaryOnly).map(({ key, label, values, scale }) => {
    const shown = values.map((x) => Math.abs(x) <= NOISE * scale ? 0 : x);
    return `${label} ${
      withUnit(shown.length === 1 ? formatNumber(shown[0], 5) : formatPoint(shown, 5), units[key])
    }`;
  }).join(", ");
}

function conditionLines({ conditions, balance, remark }: Frame, units: Units): Line[] {
  return [
    ["On the part", remark ? `(${remark})` : ""],
    ...conditions.map(({ name, totals, remark }): Line => [
      `  ${name}`,
      describeTotals(totals, units) + (remark ? ` (${remark})` : ""),
    ]),
    ["  Balance", describeTotals(balance, units)],
  ];
}

function probeLines(
  { result: { layout: { unknown, flux } }, problem: { units } }: Run,
  { probes }: Frame,
): Line[] {
  const shown = [...unknown.components.map((name) => [name, unknown.kind]), [flux.magnitude.name, flux.kind]];
  return probes.filter(({ points }) => points.length === 1).map(({ name, fields }): Line => [
    `Probe ${name}`,
    shown.map(([field, kind]) => `${field} ${withUnit(formatNumber(fields.get(field)![0], 5), units[kind])}`)
      .join(", "),
  ]);
}

export function reportOf(run: Run, written: Line): string {
  const { problem: { units }, result: { layout: { unknown, driver }, frames: [frame] } } = run;
  const numbers = frame.globalResults.filter((result) => "value" in result);
  const matrices = frame.globalResults.filter((result) => "matrix" in result);
  const gap: Line = ["", ""];
  return layOut([
    ...partLines(run),
    gap,
    ...(driver ? [unknown, driver] : [unknown]).map((group) => rangeLine(run, frame, group)),
    ...peakLines(run, frame),
    ...numbers.flatMap((result) => globalLines(result, units)),
    errorLine(run, frame),
    ...probeLines(run, frame),
    ...matrices.flatMap((result) => globalLines(result, units)),
    gap,
    ...conditionLines(frame, units),
    gap,
    timeLine(run.stopwatch),
    written,
  ]);
}

/** The line that says where the results are. */
export function writtenLine(folder: string, names: Iterable<string>): Line {
  return ["Results", `${[...names].join(", ")}${folder === "." ? "" : ` in ${folder}`}`];
}
