/** Where an elastic model is outside what linear theory or its elements can do. */
import { about } from "../../errors.ts";
import type { CellStresses } from "../../fem/stress.ts";
import type { Log } from "../../log.ts";
import { formatNumber, formatPercent } from "../../wording.ts";
import type { Problem } from "../problem.ts";
import type { ElasticField } from "./field.ts";

/** Linear theory drops the squares of these, which here reach a few per cent of the strain. */
const LARGE_STRAIN = 0.05;
const LARGE_ROTATION = 0.1;
/** From this Poisson's ratio on, linear elements that cannot thin out are markedly too stiff. */
const LOCKING_RATIO = 0.45;
/** Up to this one, quadratic elements have been shown to get the pressure right. The error estimate hardly sees it. */
const INCOMPRESSIBLE_RATIO = 0.499;
/** Twice diamond's Young's modulus, in each unit that a modulus in pascals is put in by mistake. */
const STIFFEST: Readonly<Record<string, number>> = { GPa: 2.4e3, MPa: 2.4e6, ksi: 3.5e5, psi: 3.5e8 };

function stiffnessWarning(young: number, unit: string): string[] {
  if (!(young > STIFFEST[unit])) return [];
  return [
    `a modulus of ${
      formatNumber(young)
    } ${unit} is far above diamond's. Check that it is not in other units.`,
  ];
}

function lockingWarning(ratio: number, order: number): string[] {
  if (order === 1 ? ratio < LOCKING_RATIO - 1e-12 : ratio < INCOMPRESSIBLE_RATIO + 1e-12) return [];
  const fault = order === 1
    ? 'linear elements lock, and come out far too stiff. Set "element_order" to 2.'
    : "the normal and principal stresses can be far off, whatever the estimated error. Compare them with those at 0.499.";
  return [`with a Poisson's ratio of ${formatNumber(ratio, 6)}, ${fault}`];
}

export function modelWarnings(field: ElasticField, problem: Problem): string[] {
  const ofMaterials = field.materials.flatMap(({ compliance }, i) => {
    if (!("uniform" in compliance)) return [];
    const [row] = compliance.uniform;
    return [
      ...stiffnessWarning(1 / row[0], problem.units.stress),
      ...problem.idealization === "plane_stress"
        ? []
        : lockingWarning(-(row[1] + row[2]) / (2 * row[0]), problem.order),
    ].map((text) => `${problem.materials[i].name}: ${text}`);
  });
  const growing = field.conditions.filter(({ loads, region }) =>
    problem.targetError !== undefined && !region.point && loads.some(({ use }) => use === "each vertex")
  );
  const text =
    'a force on each vertex grows as "target_error" adds vertices. Give a total "force" in its place.';
  return [...ofMaterials, ...growing.map(({ path }) => about(path, text))];
}

export function warnOfLoadSize(
  load: Float64Array,
  values: Float64Array,
  { largestStrain, largestRotation }: CellStresses,
  log: Log,
): void {
  if (!values.some(Boolean) && !load.some(Boolean)) {
    log.warn("Nothing loads the part: every force and displacement is zero.");
  }
  const found = [
    largestStrain > LARGE_STRAIN && `strains reach ${formatPercent(largestStrain)}`,
    largestRotation > LARGE_ROTATION && `rotations reach ${formatNumber(largestRotation, 2)} rad`,
  ].filter(Boolean);
  if (found.length === 0) return;
  log.warn(`The ${found.join(" and ")}, which is too much for linear theory. Check the loads and the units.`);
}
