/** A homogenized tensor in words and numbers. The labels are MeshFEM's, for scripts that look for them. */
import type { Matrix } from "../../solver/dense.ts";
import { eigenstrains, engineeringConstants } from "../../solver/physics/elasticity/tensor.ts";
import { formatNumber } from "../../solver/wording.ts";
import type { Summary } from "../results/summary.ts";

/** The solver's tolerance leaves about this many good digits. */
const DIGITS = 9;

function row(values: readonly number[]): string {
  return values.map((x) => formatNumber(x, DIGITS)).join("\t");
}

/** In columns, with what is only round-off beside the largest entry shown as 0. */
function block(matrix: Matrix): string {
  const noise = 1e-9 * Math.max(...matrix.flat().map(Math.abs));
  return matrix.map((entries) =>
    entries.map((x) => formatNumber(Math.abs(x) < noise ? 0 : x, DIGITS).padStart(17)).join("")
  ).join("\n");
}

/** A cell that some strain deforms for free has no compliance, and no moduli. */
export function resistsEveryStrain(stiffness: Matrix): boolean {
  const { values } = eigenstrains(stiffness);
  return values[0] > 1e-9 * values.at(-1)!;
}

export function tensorSummary(stiffness: Matrix): Summary {
  const { compliance, ...constants } = resistsEveryStrain(stiffness)
    ? engineeringConstants(stiffness)
    : { compliance: undefined };
  return {
    elasticity_tensor: stiffness,
    compliance_tensor: compliance,
    ...constants,
    eigenvalues: eigenstrains(stiffness).values,
  };
}

export function tensorReport(stiffness: Matrix): string {
  const { values, strains } = eigenstrains(stiffness);
  const rounded = (strain: number[]): number[] => strain.map((x) => Math.round(1e6 * x) / 1e6);
  const lines = [
    "Homogenized elasticity tensor:",
    block(stiffness),
    "",
    ...["Minimum", "Intermediate", "Max"].map((rank, i) =>
      `${rank} Eh eigenvalue ${row([values[i]])} for eigenstrain: ${rounded(strains[i]).join(" ")}`
    ),
    // MeshFEM's three are the smallest, so in 3D its "Max" is not the largest.
    ...values.length > 3 ? [`Larger eigenvalues:\t${row(values.slice(3))}`] : [],
  ];
  if (!resistsEveryStrain(stiffness)) return lines.join("\n");
  const { compliance, young, shear, poisson, anisotropy } = engineeringConstants(stiffness);
  const ratios = Object.entries(poisson);
  return [
    ...lines,
    "",
    "Homogenized compliance tensor:",
    block(compliance),
    "",
    `Approximate Young moduli:\t${row(young)}`,
    `Approximate shear ${shear.length === 1 ? "modulus" : "moduli"}:\t${row(shear)}`,
    ...(shear.length === 1 ? [ratios] : [ratios.slice(0, 3), ratios.slice(3)])
      .map((entries) =>
        `${entries.map(([axes]) => `v_${axes}`).join(", ")}:\t${row(entries.map(([, ratio]) => ratio))}`
      ),
    `Anisotropy:\t${row([anisotropy])}`,
  ].join("\n");
}

/** The Jacobian, then on one line the two parameters and the upper triangles of the stiffness and the compliance. */
export function parametrizedReport(
  jacobian: Matrix,
  parameters: readonly number[],
  stiffness: Matrix,
): string {
  const upper = (matrix: Matrix): number[] => matrix.flatMap((entries, i) => entries.slice(i));
  const compliance = resistsEveryStrain(stiffness)
    ? upper(engineeringConstants(stiffness).compliance)
    : upper(stiffness).fill(NaN);
  return [
    ...jacobian.map(row),
    row([...parameters, ...upper(stiffness), ...compliance]),
  ].join("\n");
}
