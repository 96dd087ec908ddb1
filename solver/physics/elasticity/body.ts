/** The elastic body that a mesh and its materials make. */
import { dot, type Matrix } from "../../dense.ts";
import type { Body, Prestress } from "../../fem/body.ts";
import type { Mesh } from "../../mesh/mesh.ts";
import type { Idealization, Problem } from "../problem.ts";
import { componentAxes, elasticKinematics, elasticModuli } from "./law.ts";
import type { ElasticMaterial } from "./material.ts";

/** Moduli from a file are taken as so many materials; more than this, as one that varies smoothly. */
const MOST_DISTINCT = 32;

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

/** D α ΔT, for a rise of temperature at each entry of the mesh's `cells.nodes`. */
export function thermalPrestress(
  { body, origins }: ElasticBody,
  idealization: Idealization,
  rises: Float64Array,
): Prestress {
  const stretch = componentAxes(idealization).map(([i, j]) => Number(i === j));
  const size = stretch.length;
  const unit = Float64Array.from({ length: origins.length * size }, (_, row) => {
    const { expansion = 0 } = origins[Math.floor(row / size)];
    return expansion * dot(stretch, body.moduli.subarray(row * size));
  });
  return { unit, amounts: rises };
}
