/** Checks on a stiffness or a compliance that a user gave. */
import { inverse, type Matrix } from "../../dense.ts";
import { type KeyPath, refusal } from "../../errors.ts";
import { isPositiveDefinite } from "./law.ts";

/** The most that two entries may differ by, as a share of the largest, and still be the same. */
export const SYMMETRY = 1e-6;

export const UNSTABLE =
  "the elasticity tensor is not positive definite, so some strain would release energy. Check " +
  "that the moduli are positive, and the Poisson's ratios or off-diagonal entries not too large.";

/** `tensor`, if its material stores energy under every strain. */
export function stable(tensor: Matrix, path: KeyPath): Matrix {
  if (isPositiveDefinite(tensor)) return tensor;
  throw refusal(path, UNSTABLE);
}

/** The compliance for a stiffness given as rows. */
export function complianceOfTensor(rows: Matrix, planeStress: boolean, path: KeyPath): Matrix {
  if (
    !(rows.length === 6 || planeStress && rows.length === 3) || rows.some((row) => row.length !== rows.length)
  ) {
    throw refusal(
      path,
      `must have ${planeStress ? "3 rows of 3, or " : ""}6 rows of 6 numbers for this model.`,
    );
  }
  const largest = Math.max(...rows.flat().map(Math.abs));
  for (const [i, row] of rows.entries()) {
    const j = row.findIndex((entry, j) => Math.abs(entry - rows[j][i]) > SYMMETRY * largest);
    if (j < 0) continue;
    throw refusal(
      path,
      `must be symmetric, but row ${i + 1} has ${row[j]} where row ${j + 1} has ${rows[j][i]}.`,
    );
  }
  return inverse(stable(rows.map((row, i) => row.map((entry, j) => (entry + rows[j][i]) / 2)), path));
}
