/** Loads in proportion to mass: gravity, and the centrifugal load of a spin. */
import * as v from "valibot";
import { dot, identity } from "../../dense.ts";
import { about, type KeyPath, refusal } from "../../errors.ts";
import type { DistributedLoad } from "../../fem/boundary_data.ts";
import { addLoad, integrate, overCells, overCellsUniformly } from "../../fem/integrals.ts";
import { distinctNodesOfCells } from "../../mesh/selection/node_sets.ts";
import type { Selection } from "../../mesh/selection/selection.ts";
import { formatNumber } from "../../wording.ts";
import { closedObject, type Given, isGiven, key, QUANTITY, VECTOR } from "../keys.ts";
import type { ModelKeys, Units } from "../problem.ts";
import { STANDARD_GRAVITY, UNIT_SIZES, unitSize } from "../units.ts";
import { tractionOf } from "./coupling.ts";
import { type Applied, type Load, type LoadKind, spreadOver, type Target } from "./load.ts";
import { type AttachedMass, densitiesOf } from "./masses.ts";
import { type VectorField, vectorsAt } from "./regions.ts";

const KEYS = {
  gravity: key(VECTOR, 'An acceleration that pulls on the density and on each "mass": 9810 with mm.'),
  spin: key(
    closedObject({
      rpm: QUANTITY,
      axis: v.nullish(
        v.union([v.picklist(["x", "y", "z"]), VECTOR], 'a direction such as [0, 0, 1], or "z"'),
      ),
      through: v.nullish(VECTOR),
    }),
    "The centrifugal load of turning about an axis through a point, which is the origin by default.",
  ),
};

type SpinKeys = NonNullable<Given<typeof KEYS>["spin"]>;

/** The force on a unit of mass at each place. */
interface Acceleration {
  /** Its key. */
  readonly name: string;
  readonly field: VectorField;
}

/** The masses in the region. One that only touches it is not. */
function massesIn(selection: Selection, masses: readonly AttachedMass[]): AttachedMass[] {
  if (masses.length === 0) return [];
  const selected = new Set(selection.nodes());
  return masses.filter(({ name, carrier: { domain, nodes } }) => {
    if (nodes.every((node) => selected.has(node))) return true;
    if (integrate(domain, ({ nodes }) => Number(nodes.every((node) => selected.has(node)))) === 0) {
      return false;
    }
    throw refusal(
      selection.path,
      `it takes in only part of where the mass of ${JSON.stringify(name)} is. Take in all of that, or none.`,
    );
  });
}

function onCells({ name, field }: Acceleration, cells: readonly number[], target: Target): Applied {
  const { selection: { scene: { mesh } }, section, inertia, forces } = target;
  const densities = densitiesOf(inertia, cells, `"${name}"`);
  const distributed: DistributedLoad = {
    on: "cells",
    entities: cells,
    density: ({ point, index }, axis) => densities[index] * field[axis](point),
  };
  // A ring's weight grows with the radius, which is one degree more.
  const domain = field.every(({ isUniform }) => isUniform)
    ? overCellsUniformly(mesh, section, cells)
    : overCells(mesh, section, cells, mesh.order + 1 + Number(section.axisymmetric));
  addLoad(forces, mesh.dimension, domain, distributed.density);
  const nodes = distinctNodesOfCells(mesh, cells);
  const vectors = vectorsAt(mesh, nodes, field);
  return { nodes, vectors, distributed, actions: [{ kind: "force", meaning: name, nodes, vectors }] };
}

function onMass(
  { name, field }: Acceleration,
  { mass, carrier, coupling }: AttachedMass,
  forces: Float64Array,
): Applied {
  if (!coupling) {
    const intensity = field.map((pull) => (point: ArrayLike<number>) => mass * pull(point) / carrier.size);
    const applied = spreadOver(carrier, intensity, forces);
    const { nodes, vectors } = applied;
    return { ...applied, actions: [{ kind: "force", meaning: name, nodes, vectors }] };
  }
  const { point } = coupling;
  const force = field.map((pull) => mass * pull([point[0], point[1], point[2] ?? 0]));
  return {
    ...spreadOver(carrier, tractionOf(coupling, force), forces),
    remote: { coupling, force },
    actions: [{
      kind: "force",
      meaning: name,
      nodes: carrier.nodes,
      vectors: Float64Array.from(force),
      point,
    }],
  };
}

function inertialLoad(acceleration: Acceleration): Load {
  return {
    use: "cells",
    isInertial: true,
    apply(target): Applied[] {
      const { selection, inertia, forces } = target;
      const cells = selection.cells();
      const onMasses = massesIn(selection, inertia.masses).map((mass) => onMass(acceleration, mass, forces));
      if (cells.length > 0) {
        // The arrows on the part stand for those on its masses too.
        return [onCells(acceleration, cells, target), ...onMasses.map((each) => ({ ...each, actions: [] }))];
      }
      if (onMasses.length > 0) return onMasses;
      throw selection.empty(
        'element and no "mass"',
        `Without a region, "${acceleration.name}" acts on the whole part.`,
      );
    },
  };
}

/** For the Earth's gravity in metres or in feet, where the model is in another unit. */
function gravityWarnings(vector: readonly number[], path: KeyPath, { length }: Units): string[] {
  const size = Math.hypot(...vector);
  const isEarthsIn = (metres: number): boolean => Math.abs(size * metres / STANDARD_GRAVITY - 1) < 0.025;
  const metres = unitSize("length", length);
  if (!metres || isEarthsIn(metres) || ![1, UNIT_SIZES.length.ft].some(isEarthsIn)) return [];
  const earths = formatNumber(STANDARD_GRAVITY / metres, 3);
  return [
    about(path, `this is ${formatNumber(size)} ${length}/s². The Earth's gravity is ${earths} ${length}/s².`),
  ];
}

export const GRAVITY: LoadKind = {
  keys: { gravity: KEYS.gravity },
  read(targets, { values, dimension, idealization }): Load | undefined {
    const { gravity }: Given<typeof KEYS> = targets.keys;
    if (!isGiven(gravity)) return undefined;
    const path = [...targets.path, "gravity"];
    const vector = values.vector(gravity, dimension, path);
    if (idealization === "axisymmetric" && vector[0] !== 0) {
      throw refusal(
        path,
        'in an axisymmetric model "gravity" must act along the axis, which is y. For a radial load, use "spin".',
      );
    }
    const field = vector.map((component) => Object.assign(() => component, { isUniform: true }));
    return {
      ...inertialLoad({ name: "gravity", field }),
      warnings: (units) => gravityWarnings(vector, path, units),
    };
  },
};

/** A unit vector of three entries. */
function readAxis({ axis }: SpinKeys, path: KeyPath, { values, idealization }: ModelKeys): number[] {
  if (!isGiven(axis) && idealization === "solid") {
    throw refusal(path, 'this is missing. Add it, as in "axis": [0, 0, 1].');
  }
  const given = axis ?? (idealization === "axisymmetric" ? "y" : "z");
  const vector = typeof given === "string"
    ? identity(3)["xyz".indexOf(given)]
    : values.vector(given.length === 2 && idealization !== "solid" ? [...given, 0] : given, 3, path);
  const length = Math.hypot(...vector);
  if (length === 0) throw refusal(path, "it has no direction. Give one, such as [0, 0, 1].");
  const [x, y, z] = vector.map((component) => component / length);
  if (idealization !== "solid" && z !== 0 && (x !== 0 || y !== 0)) {
    throw refusal(
      path,
      "a slanted axis would bend a 2D part out of its plane. Give z, or a direction in the plane.",
    );
  }
  if (idealization === "plane_strain" && z === 0) {
    throw refusal(path, 'in plane strain the part is long, and can "spin" only about z.');
  }
  return [x, y, z];
}

export const SPIN: LoadKind = {
  keys: { spin: KEYS.spin },
  read(targets, model): Load | undefined {
    const { spin }: Given<typeof KEYS> = targets.keys;
    if (!isGiven(spin)) return undefined;
    const { values, dimension, idealization } = model;
    const path = [...targets.path, "spin"];
    const speed = 2 * Math.PI / 60 * values.number(spin.rpm, [...path, "rpm"]);
    const axis = readAxis(spin, [...path, "axis"], model);
    const through = values.vector(spin.through ?? Array(dimension).fill(0), dimension, [...path, "through"]);
    if (idealization === "axisymmetric" && (Math.abs(axis[1]) !== 1 || through[0] !== 0)) {
      throw refusal(
        path,
        'an axisymmetric model can "spin" only about its own axis, which is y at x = 0. Leave out "axis" and "through".',
      );
    }
    // ω² (I − a aᵀ) (x − through), for the unit axis a.
    const field = identity(dimension).map((unit, i) => {
      const row = unit.map((entry, j) => speed ** 2 * (entry - axis[i] * axis[j]));
      const offset = dot(row, through);
      return (point: ArrayLike<number>) => dot(row, point) - offset;
    });
    return inertialLoad({ name: "spin", field });
  },
};
