/** Integrals of loads over facets and cells. */
import { writeNormal } from "../mesh/facet_normals.ts";
import { cellCount, type Mesh, nodeCount } from "../mesh/mesh.ts";
import type { Facets } from "../mesh/topology.ts";
import type { Body, Prestress, Section } from "./body.ts";
import { amountAt, Element, type QuadraturePoint, quadraturePoints } from "./element.ts";

/** One quadrature point. It and its arrays are reused for the next. */
export interface Sample {
  /** The nodes of the facet or cell, and their shape functions here. */
  readonly nodes: Int32Array;
  readonly shapes: Float64Array;
  readonly point: ArrayLike<number>;
  /** The area or volume that the point stands for. */
  readonly weight: number;
  /** The outward unit normal of a facet. */
  readonly normal: ArrayLike<number>;
  /** Which of the given facets or cells this is. */
  readonly index: number;
}

/** Calls its argument for each quadrature point of some domain. */
export type Domain = (visit: (sample: Sample) => void) => void;

export function overFacets(mesh: Mesh, section: Section, facets: Facets): Domain {
  const { dimension: d, points } = mesh;
  const rule = quadraturePoints(d - 1, mesh.order, 2 * mesh.order + 1);
  return (visit) => {
    const point = new Float64Array(3);
    const normal = new Float64Array(3);
    for (let index = 0; index < facets.sides.length; index++) {
      const nodes = facets.nodes.subarray(index * facets.width, (index + 1) * facets.width);
      for (const { values, gradients, weight } of rule) {
        for (let i = 0; i < d; i++) {
          const origin = points[d * nodes[0] + i];
          point[i] = origin;
          for (let a = 1; a < nodes.length; a++) point[i] += values[a] * (points[d * nodes[a] + i] - origin);
        }
        const size = writeNormal(mesh, facets, index, gradients, normal, 0);
        const depth = section.axisymmetric ? 2 * Math.PI * point[0] : section.thickness;
        visit({ nodes, shapes: values, point, weight: weight * size * depth, normal, index });
      }
    }
  };
}

export function overCells(
  mesh: Mesh,
  section: Section,
  cells: ArrayLike<number>,
  degree = mesh.order + 1,
): Domain {
  const rule = quadraturePoints(mesh.dimension, mesh.order, degree);
  return overCellsBy(mesh, section, cells, rule, rule);
}

/** For a density that is the same everywhere: one sample serves a straight cell, with the means of the shapes. */
export function overCellsUniformly(mesh: Mesh, section: Section, cells: ArrayLike<number>): Domain {
  const rule = quadraturePoints(mesh.dimension, mesh.order, mesh.order + 1);
  const means = rule[0].values.map((_, a) =>
    rule.reduce((sum, { weight, values }) => sum + weight * values[a], 0)
  );
  const straight = section.axisymmetric ? rule : [{ ...rule[0], values: means, weight: 1 }];
  return overCellsBy(mesh, section, cells, straight, rule);
}

function overCellsBy(
  mesh: Mesh,
  section: Section,
  cells: ArrayLike<number>,
  straight: readonly QuadraturePoint[],
  curved: readonly QuadraturePoint[],
): Domain {
  const element = new Element(mesh, section);
  const { width } = mesh.cells;
  return (visit) => {
    const nodes = new Int32Array(width);
    const sample = {
      nodes,
      shapes: straight[0].values,
      point: element.map.point,
      weight: 0,
      normal: [],
      index: 0,
    };
    for (let index = 0; index < cells.length; index++) {
      for (let a = 0; a < width; a++) nodes[a] = mesh.cells.nodes[cells[index] * width + a];
      element.enter(cells[index]);
      sample.index = index;
      for (const reference of element.map.curved ? curved : straight) {
        element.weigh(reference);
        element.map.place(reference);
        sample.shapes = reference.values;
        sample.weight = element.volume;
        visit(sample);
      }
    }
  };
}

export function integrate(domain: Domain, density: (sample: Sample) => number): number {
  let sum = 0;
  domain((sample) => sum += sample.weight * density(sample));
  return sum;
}

export function sizeOf(domain: Domain): number {
  return integrate(domain, () => 1);
}

/** The value at a sample of a field with one unknown a node. */
export function interpolate(values: Float64Array, { nodes, shapes }: Sample): number {
  return shapes.reduce((sum, shape, a) => sum + shape * values[nodes[a]], 0);
}

/** Adds the consistent nodal loads of a `density` to `load`, which has `unknowns` entries per node. */
export function addLoad(
  load: Float64Array,
  unknowns: number,
  domain: Domain,
  density: (sample: Sample, axis: number) => number,
): void {
  domain((sample) => {
    const { nodes, shapes, weight } = sample;
    for (let axis = 0; axis < unknowns; axis++) {
      const share = weight * density(sample, axis);
      if (share === 0) continue;
      for (let a = 0; a < nodes.length; a++) load[nodes[a] * unknowns + axis] += share * shapes[a];
    }
  });
}

/** The nodal loads that stand for a prestress: ∫ Bᵀ σ₀. */
export function prestressLoad(
  { mesh, section, kinematics, materials }: Body,
  prestress: Prestress,
): Float64Array {
  const { unknowns, components, terms } = kinematics;
  const { nodes, width } = mesh.cells;
  const element = new Element(mesh, section);
  const load = new Float64Array(nodeCount(mesh) * unknowns);
  for (let cell = 0; cell < cellCount(mesh); cell++) {
    for (const reference of element.enter(cell)) {
      element.visit(reference);
      const amount = element.volume * amountAt(prestress, cell, reference);
      for (const term of terms) {
        const stress = amount * prestress.unit[materials[cell] * components + term[0]];
        for (let a = 0; a < width; a++) {
          load[nodes[cell * width + a] * unknowns + term[1]] += stress * element.gradients[3 * a + term[2]];
        }
      }
    }
  }
  return load;
}
