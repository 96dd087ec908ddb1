/** The shape functions of one cell at a time, at the points of a quadrature rule. */
import { CellMap, type ReferencePoint, referencePoint } from "../mesh/cell_map.ts";
import type { Mesh } from "../mesh/mesh.ts";
import type { Prestress, Section } from "./body.ts";
import { quadrature } from "./quadrature.ts";

export interface QuadraturePoint extends ReferencePoint {
  readonly weight: number;
}

export function quadraturePoints(dimension: number, order: number, degree: number): QuadraturePoint[] {
  const { points, weights } = quadrature(dimension, degree);
  return points.map((point, q) => ({ ...referencePoint(order, point), weight: weights[q] }));
}

/** The points at which the stiffness of a straight cell and of a curved one is integrated. */
export function stiffnessRules(
  { dimension, order }: Mesh,
  { axisymmetric }: Section,
): Record<"straight" | "curved", QuadraturePoint[]> {
  const degree = 2 * (order - 1) + (axisymmetric ? 2 : 0);
  return {
    straight: quadraturePoints(dimension, order, degree),
    // Degree 3 is what a curved cell needs to pass the patch test.
    curved: quadraturePoints(dimension, order, Math.max(degree, 3)),
  };
}

export class Element {
  readonly map: CellMap;
  /** Three derivatives for each node, as the terms of Kinematics number them. */
  readonly gradients: Float64Array;
  /** The volume that the current reference point stands for. */
  volume = 0;
  /** Of the current point in a ring, and otherwise 0. */
  #radius = 0;
  readonly #dimension: number;
  readonly #section: Section;
  readonly #straight: QuadraturePoint[];
  readonly #curved: QuadraturePoint[];

  constructor(mesh: Mesh, section: Section) {
    const { straight, curved } = stiffnessRules(mesh, section);
    this.map = new CellMap(mesh);
    this.gradients = new Float64Array(3 * mesh.cells.width);
    this.#dimension = mesh.dimension;
    this.#section = section;
    this.#straight = straight;
    this.#curved = curved;
  }

  /** Takes up a cell, and gives the quadrature points at which to integrate its stiffness. */
  enter(cell: number): readonly QuadraturePoint[] {
    this.map.enter(cell);
    return this.map.curved ? this.#curved : this.#straight;
  }

  /** Sets `volume`. */
  weigh(reference: QuadraturePoint): void {
    const { map } = this;
    map.visit(reference);
    this.volume = reference.weight * map.measure;
    if (this.#dimension === 3) return;
    this.#radius = this.#section.axisymmetric ? map.place(reference)[0] : 0;
    this.volume *= this.#radius ? 2 * Math.PI * this.#radius : this.#section.thickness;
  }

  /** Sets `gradients` and `volume`. */
  visit(reference: QuadraturePoint): void {
    const { map, gradients } = this;
    const { inverse } = map;
    const { gradients: local, values } = reference;
    this.weigh(reference);
    if (this.#dimension === 3) {
      for (let a = 0; a < gradients.length; a += 3) {
        for (let i = 0; i < 3; i++) {
          gradients[a + i] = local[a] * inverse[i] + local[a + 1] * inverse[3 + i] +
            local[a + 2] * inverse[6 + i];
        }
      }
      return;
    }
    const radius = this.#radius;
    for (let a = 0; a < values.length; a++) {
      gradients[3 * a] = local[2 * a] * inverse[0] + local[2 * a + 1] * inverse[2];
      gradients[3 * a + 1] = local[2 * a] * inverse[1] + local[2 * a + 1] * inverse[3];
      if (radius) gradients[3 * a + 2] = values[a] / radius;
    }
  }
}

/** How much of a prestress there is at a reference point of a cell. */
export function amountAt({ amounts }: Prestress, cell: number, { values }: ReferencePoint): number {
  if (!amounts) return 1;
  let sum = 0;
  for (let a = 0; a < values.length; a++) sum += values[a] * amounts[cell * values.length + a];
  return sum;
}
