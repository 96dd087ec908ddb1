/** The force and the moment that each condition puts on the part. */
import { extentOf } from "../../geometry/bounds.ts";
import { boundsOf, type Mesh } from "../../mesh/mesh.ts";
import type { Total } from "../discrete.ts";

/** A sum of nodal forces. */
export class Resultant {
  readonly force: number[];
  /** About the origin. */
  readonly moment = [0, 0, 0];
  /** The sizes of the nodal forces added up, which is what round-off in `force` is small against. */
  gross = 0;

  constructor(readonly mesh: Mesh) {
    this.force = Array(mesh.dimension).fill(0);
  }

  add(node: number, force: readonly number[]): void {
    const { mesh: { dimension: d, points }, moment } = this;
    const x = points[d * node];
    const y = points[d * node + 1];
    const z = d === 3 ? points[d * node + 2] : 0;
    const fx = force[0];
    const fy = force[1];
    const fz = d === 3 ? force[2] : 0;
    this.gross += Math.sqrt(fx * fx + fy * fy + fz * fz);
    for (let axis = 0; axis < d; axis++) this.force[axis] += force[axis];
    moment[0] += y * fz - z * fy;
    moment[1] += z * fx - x * fz;
    moment[2] += x * fy - y * fx;
  }

  times(factor: number): Resultant {
    const product = new Resultant(this.mesh);
    this.force.forEach((x, axis) => product.force[axis] += factor * x);
    this.moment.forEach((x, axis) => product.moment[axis] += factor * x);
    product.gross = Math.abs(factor) * this.gross;
    return product;
  }

  static sum(mesh: Mesh, parts: readonly Resultant[]): Resultant {
    const sum = new Resultant(mesh);
    for (const { force, moment, gross } of parts) {
      force.forEach((x, axis) => sum.force[axis] += x);
      moment.forEach((x, axis) => sum.moment[axis] += x);
      sum.gross += gross;
    }
    return sum;
  }
}

/** The totals of each resultant, and of their sum. A ring has no moment. `leastScale` is for the forces of other causes. */
export function totalsOf(
  mesh: Mesh,
  resultants: readonly Resultant[],
  axisymmetric: boolean,
  leastScale: number,
): { each: Total[][]; balance: Total[] } {
  const forceScale = resultants.reduce((most, { gross }) => Math.max(most, gross), leastScale);
  const momentScale = resultants.reduce(
    (most, { moment }) => Math.max(most, ...moment.map(Math.abs)),
    forceScale * extentOf(boundsOf(mesh)),
  );
  function totals({ force, moment }: Pick<Resultant, "force" | "moment">): Total[] {
    const forces = { key: "force", label: "force", values: force, scale: forceScale };
    const values = mesh.dimension === 2 ? moment.slice(2) : moment;
    return axisymmetric ? [forces] : [forces, { key: "moment", label: "moment", values, scale: momentScale }];
  }
  const { force, moment } = Resultant.sum(mesh, resultants);
  // Radial forces are taken up around the ring, and cancel there.
  return {
    each: resultants.map(totals),
    balance: totals({ force: axisymmetric ? [0, force[1]] : force, moment }),
  };
}
