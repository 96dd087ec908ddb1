/** The stress of a solution in each cell, at the points where it is most accurate. */
import { cellCount } from "../mesh/mesh.ts";
import { type Body, isLinearPlaneStress, type Prestress } from "./body.ts";
import { amountAt, Element, quadraturePoints } from "./element.ts";

export interface CellStresses {
  /** Samples per cell: the centre of a linear cell, or the `dimension + 1` Gauss points of a quadratic one. */
  readonly perCell: number;
  readonly components: number;
  /** The components of each sample. */
  readonly samples: Float64Array;
  /** The coordinates of each sample. */
  readonly places: Float64Array;
  /** The components of each cell's mean. */
  readonly means: Float64Array;
  /** Each cell's volume. */
  readonly volumes: Float64Array;
  /** The largest strain component and the largest rotation, in radians, of a displacement field. */
  readonly largestStrain: number;
  readonly largestRotation: number;
}

export function cellStresses(body: Body, values: Float64Array, prestress?: Prestress): CellStresses {
  return isLinearPlaneStress(body) && !prestress
    ? linearTriangleStresses(body, values)
    : generalStresses(body, values, prestress);
}

export function generalStresses(body: Body, values: Float64Array, prestress?: Prestress): CellStresses {
  const { mesh, materials, moduli, kinematics: { unknowns: n, components } } = body;
  const { dimension: d, cells: { nodes, width } } = mesh;
  const count = cellCount(mesh);
  const terms = Int32Array.from(body.kinematics.terms.flat());
  const element = new Element(mesh, body.section);
  const points = quadraturePoints(d, mesh.order, mesh.order);
  const perCell = points.length;
  const samples = new Float64Array(count * perCell * components);
  const places = new Float64Array(count * perCell * d);
  const volumes = new Float64Array(count);
  const means = perCell === 1 ? samples : new Float64Array(count * components);
  const gradient = new Float64Array(9);
  const strain = new Float64Array(components);
  const g = element.gradients;
  let largestStrain = 0;
  let largestRotation = 0;
  for (let cell = 0, sample = 0; cell < count; cell++) {
    element.enter(cell);
    for (let q = 0; q < perCell; q++, sample++) {
      element.visit(points[q]);
      volumes[cell] += element.volume;
      const place = element.map.place(points[q]);
      for (let i = 0; i < d; i++) places[sample * d + i] = place[i];
      for (let i = 0; i < n; i++) {
        let x = 0;
        let y = 0;
        let z = 0;
        for (let a = 0; a < width; a++) {
          const value = values[nodes[cell * width + a] * n + i];
          x += value * g[3 * a];
          y += value * g[3 * a + 1];
          z += value * g[3 * a + 2];
        }
        gradient[3 * i] = x;
        gradient[3 * i + 1] = y;
        gradient[3 * i + 2] = z;
        for (let j = 0; j < i; j++) {
          largestRotation = Math.max(
            largestRotation,
            Math.abs(gradient[3 * i + j] - gradient[3 * j + i]) / 2,
          );
        }
      }
      for (let s = 0; s < components; s++) strain[s] = 0;
      for (let t = 0; t < terms.length; t += 3) strain[terms[t]] += gradient[3 * terms[t + 1] + terms[t + 2]];
      const amount = prestress ? amountAt(prestress, cell, points[q]) : 0;
      for (let s = 0, row = materials[cell] * components; s < components; s++, row++) {
        let stress = prestress ? -amount * prestress.unit[row] : 0;
        for (let t = 0; t < components; t++) stress += moduli[row * components + t] * strain[t];
        samples[sample * components + s] = stress;
        if (perCell > 1) means[cell * components + s] += stress * element.volume;
        largestStrain = Math.max(largestStrain, Math.abs(strain[s]));
      }
    }
    if (perCell === 1) continue;
    for (let s = 0; s < components; s++) means[cell * components + s] /= volumes[cell];
  }
  return { perCell, components, samples, places, means, volumes, largestStrain, largestRotation };
}

/** The same, written out: on these meshes, of millions of cells, the general loops spend most time on themselves. */
function linearTriangleStresses(body: Body, u: Float64Array): CellStresses {
  const { mesh: { points, cells: { nodes } }, section, materials, moduli } = body;
  const count = materials.length;
  const samples = new Float64Array(3 * count);
  const places = new Float64Array(2 * count);
  const volumes = new Float64Array(count);
  let largestStrain = 0;
  let largestRotation = 0;
  for (let cell = 0; cell < count; cell++) {
    const a = 2 * nodes[3 * cell];
    const b = 2 * nodes[3 * cell + 1];
    const c = 2 * nodes[3 * cell + 2];
    // Places (x, y) and displacements (u, v) of vertices b and c, relative to vertex a.
    const bx = points[b] - points[a];
    const by = points[b + 1] - points[a + 1];
    const cx = points[c] - points[a];
    const cy = points[c + 1] - points[a + 1];
    const bu = u[b] - u[a];
    const bv = u[b + 1] - u[a + 1];
    const cu = u[c] - u[a];
    const cv = u[c + 1] - u[a + 1];
    const twiceArea = bx * cy - by * cx;
    const scale = 1 / twiceArea;
    const ux = scale * (bu * cy - cu * by);
    const vy = scale * (cv * bx - bv * cx);
    const uy = scale * (cu * bx - bu * cx);
    const vx = scale * (bv * cy - cv * by);
    for (let s = 0, m = 9 * materials[cell]; s < 3; s++, m += 3) {
      samples[3 * cell + s] = moduli[m] * ux + moduli[m + 1] * vy + moduli[m + 2] * (uy + vx);
    }
    places[2 * cell] = points[a] + (bx + cx) / 3;
    places[2 * cell + 1] = points[a + 1] + (by + cy) / 3;
    volumes[cell] = section.thickness * twiceArea / 2;
    largestStrain = Math.max(largestStrain, Math.abs(ux), Math.abs(vy), Math.abs(uy + vx));
    largestRotation = Math.max(largestRotation, Math.abs(vx - uy) / 2);
  }
  return {
    perCell: 1,
    components: 3,
    samples,
    places,
    means: samples,
    volumes,
    largestStrain,
    largestRotation,
  };
}
