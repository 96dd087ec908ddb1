/** The elastic body that a mesh and its materials make. */
import { dot, inverse, type Matrix, times } from "../../dense.ts";
import { type Body, materialCount, moduliOf, type Prestress } from "../../fem/body.ts";
import { quadraturePoints } from "../../fem/element.ts";
import type { Mesh } from "../../mesh/mesh.ts";
import type { Idealization, Problem } from "../problem.ts";
import { componentAxes, elasticKinematics, elasticModuli } from "./law.ts";
import type { ElasticMaterial } from "./material.ts";

/** Moduli from a file are taken as so many materials; more than this, as one that varies smoothly. */
const MOST_DISTINCT = 32;

/** The bulk modulus, in shear moduli, that quadratic cells take point by point without harm: a Poisson's ratio of 0.4. */
const STIFFEST_BULK = 4.7;

function normalComponents(idealization: Idealization): number[] {
  return componentAxes(idealization).map(([i, j]) => Number(i === j));
}

export interface ElasticBody {
  readonly body: Body;
  /** The groups of cells that stresses may be averaged within. */
  readonly groups: Int32Array;
  /** The given material behind each of the body's. */
  readonly origins: readonly ElasticMaterial[];
}

/** `assigned` is the index of each cell's material. */
export function elasticBody(
  mesh: Mesh,
  { section, idealization }: Pick<Problem, "section" | "idealization">,
  materials: readonly ElasticMaterial[],
  assigned: Int32Array,
): ElasticBody {
  const origins = [...materials];
  const compliances = materials.map(({ compliance }) =>
    "uniform" in compliance ? compliance.uniform : compliance.byZone[0]
  );
  const indices = new Map<Matrix, number>();
  const cellMaterials = materials.every(({ compliance }) => "uniform" in compliance)
    ? assigned
    : assigned.slice();
  for (let cell = 0; cellMaterials !== assigned && cell < assigned.length; cell++) {
    const material = materials[assigned[cell]];
    if ("uniform" in material.compliance) continue;
    const compliance = material.compliance.byZone[mesh.cells.zones[cell]];
    if (!indices.has(compliance)) {
      indices.set(compliance, compliances.push(compliance) - 1);
      origins.push(material);
    }
    cellMaterials[cell] = indices.get(compliance)!;
  }
  const moduli = Float64Array.from(
    compliances.flatMap((compliance) => elasticModuli(compliance, idealization).flat()),
  );
  return {
    body: { mesh, section, kinematics: elasticKinematics(idealization), materials: cellMaterials, moduli },
    groups: indices.size > MOST_DISTINCT ? assigned : cellMaterials,
    origins,
  };
}

/**
 * The body with what its bulk moduli have beyond STIFFEST_BULK acting on each cell's mean. A linear cell has only a mean,
 * and in plane stress the part can thin out.
 */
export function unlocked(body: Body, idealization: Idealization): Body {
  if (body.mesh.order === 1 || idealization === "plane_stress") return body;
  const normal = normalComponents(idealization);
  const laws = Array.from({ length: materialCount(body) }, (_, material) => moduliOf(body, material));
  const bulks = laws.map((moduli) => 1 / dot(normal, times(inverse(moduli), normal)));
  const pointwise = Float64Array.from(laws, (moduli, material) => {
    const shear = Math.max(...moduli.map((row, s) => normal[s] ? 0 : row[s]));
    return Math.min(1, STIFFEST_BULK * shear / bulks[material]);
  });
  if (pointwise.every((share) => share === 1)) return body;
  return {
    ...body,
    meanDilatation: {
      normal,
      pointwise,
      excess: pointwise.map((share, material) => (1 - share) * bulks[material]),
    },
  };
}

/** Where only a cell's mean dilatation counts in full, so does only its mean temperature. */
function relaxedRises({ mesh, materials, meanDilatation }: Body, rises: Float64Array): Float64Array {
  if (!meanDilatation) return rises;
  const { width } = mesh.cells;
  const points = quadraturePoints(mesh.dimension, mesh.order, 2);
  const means = Float64Array.from(
    materials,
    (_, cell) =>
      points.reduce((sum, { weight, values }) => sum + weight * dot(values, rises.subarray(cell * width)), 0),
  );
  return rises.map((rise, i) => {
    const cell = Math.floor(i / width);
    return means[cell] + meanDilatation.pointwise[materials[cell]] * (rise - means[cell]);
  });
}

/** D α ΔT, for a rise of temperature at each entry of the mesh's `cells.nodes`. */
export function thermalPrestress(
  { body, origins }: ElasticBody,
  idealization: Idealization,
  rises: Float64Array,
): Prestress {
  const stretch = normalComponents(idealization);
  const size = stretch.length;
  const unit = Float64Array.from({ length: origins.length * size }, (_, row) => {
    const { expansion = 0 } = origins[Math.floor(row / size)];
    return expansion * dot(stretch, body.moduli.subarray(row * size));
  });
  return { unit, amounts: relaxedRises(body, rises) };
}
