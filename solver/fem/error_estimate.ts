/** The error in the energy norm, estimated as the distance between the cells' stress and the recovered one. */
import { cholesky, inverse, tabulate } from "../dense.ts";
import { cellCount, type Mesh } from "../mesh/mesh.ts";
import { type Body, isLinearPlaneStress, materialCount, moduliOf } from "./body.ts";
import { quadraturePoints } from "./element.ts";
import { Extrapolation } from "./extrapolation.ts";
import type { RecoveryNodes } from "./recovery_nodes.ts";
import type { CellStresses } from "./stress.ts";

export interface ErrorEstimate {
  /** ∫ (σ* − σ) · D⁻¹ (σ* − σ) over each cell. */
  readonly squared: Float64Array;
  readonly total: number;
  /** ∫ σ · D⁻¹ σ over the body. */
  readonly energy: number;
}

/** For each material, L with D⁻¹ = L Lᵀ, so that a stress's energy is the squared length of Lᵀ σ. */
function complianceFactors(body: Body): Float64Array[] {
  return Array.from({ length: materialCount(body) }, (_, material) => {
    const factor = Float64Array.from(inverse(moduliOf(body, material)).flat());
    cholesky(factor, body.kinematics.components, 0);
    return factor;
  });
}

/** The mean of Nₐ N_b over a straight cell. */
function referenceMass({ dimension, order, cells: { width } }: Mesh): Float64Array {
  const points = quadraturePoints(dimension, order, 2 * order);
  const mean = (a: number, b: number): number =>
    points.reduce((sum, { weight, values }) => sum + weight * values[a] * values[b], 0);
  return Float64Array.from(tabulate(width, width, mean).flat());
}

export function estimateError(
  body: Body,
  stresses: CellStresses,
  nodes: RecoveryNodes,
  recovered: readonly Float64Array[],
): ErrorEstimate {
  return (isLinearPlaneStress(body) ? linearTriangleError : generalError)(body, stresses, nodes, recovered);
}

export function generalError(
  body: Body,
  stresses: CellStresses,
  { index }: RecoveryNodes,
  recovered: readonly Float64Array[],
): ErrorEstimate {
  const { mesh, materials } = body;
  const { width } = mesh.cells;
  const { perCell, components, samples, volumes } = stresses;
  const extrapolation = new Extrapolation(mesh, stresses);
  // The difference is a polynomial of the cell's own order, so the reference mass matrix integrates it.
  const mass = referenceMass(mesh);
  const factors = complianceFactors(body);
  const squared = new Float64Array(cellCount(mesh));
  const scaled = new Float64Array(width);
  let total = 0;
  let energy = 0;
  for (let cell = 0; cell < squared.length; cell++) {
    const factor = factors[materials[cell]];
    const first = cell * perCell * components;
    const differences = extrapolation.atNodesOf(cell);
    for (let s = 0; s < components; s++) {
      const component = recovered[s];
      for (let a = 0; a < width; a++) differences[a * components + s] -= component[index[cell * width + a]];
    }
    let cellError = 0;
    let cellEnergy = 0;
    for (let t = 0; t < components; t++) {
      for (let a = 0; a < width; a++) {
        let sum = 0;
        for (let s = t; s < components; s++) {
          sum += factor[s * components + t] * differences[a * components + s];
        }
        let row = 0;
        for (let b = 0; b < a; b++) row += mass[a * width + b] * scaled[b];
        scaled[a] = sum;
        cellError += sum * (2 * row + mass[a * width + a] * sum);
      }
      for (let q = 0; q < perCell; q++) {
        let sum = 0;
        for (let s = t; s < components; s++) {
          sum += factor[s * components + t] * samples[first + q * components + s];
        }
        cellEnergy += sum * sum;
      }
    }
    squared[cell] = cellError * volumes[cell];
    total += squared[cell];
    energy += cellEnergy * volumes[cell] / perCell;
  }
  return { squared, total, energy };
}

/** |Lᵀ σ|², for the Cholesky factor L of a compliance in plane stress. */
function energyOf(l: Float64Array, xx: number, yy: number, xy: number): number {
  return (l[0] * xx + l[3] * yy + l[6] * xy) ** 2 + (l[4] * yy + l[7] * xy) ** 2 + (l[8] * xy) ** 2;
}

/** The same, written out. For a linear e with values eₐ at the corners, the mean of e² is (Σ eₐ² + (Σ eₐ)²) / 12. */
function linearTriangleError(
  body: Body,
  { samples, volumes }: CellStresses,
  { index }: RecoveryNodes,
  [sxx, syy, sxy]: readonly Float64Array[],
): ErrorEstimate {
  const { materials } = body;
  const factors = complianceFactors(body);
  const squared = new Float64Array(volumes.length);
  let total = 0;
  let energy = 0;
  for (let cell = 0; cell < squared.length; cell++) {
    const l = factors[materials[cell]];
    const xx = samples[3 * cell];
    const yy = samples[3 * cell + 1];
    const xy = samples[3 * cell + 2];
    let squares = 0;
    let sumXx = 0;
    let sumYy = 0;
    let sumXy = 0;
    for (let k = 3 * cell; k < 3 * cell + 3; k++) {
      const offXx = sxx[index[k]] - xx;
      const offYy = syy[index[k]] - yy;
      const offXy = sxy[index[k]] - xy;
      squares += energyOf(l, offXx, offYy, offXy);
      sumXx += offXx;
      sumYy += offYy;
      sumXy += offXy;
    }
    squared[cell] = volumes[cell] * (squares + energyOf(l, sumXx, sumYy, sumXy)) / 12;
    total += squared[cell];
    energy += volumes[cell] * energyOf(l, xx, yy, xy);
  }
  return { squared, total, energy };
}
