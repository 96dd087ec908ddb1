/**
 * Stress concentrations with known answers. `peak` is the largest von Mises stress of exactly that model. No support
 * adds a singularity, and each load is the stress of the plain bar, so the peak is finite and lies in the notch.
 */
import { model, STEEL, svg, SYMMETRY } from "../support/models.ts";

const source = "references/concentrations.py";

const { material_elasticity, poisson_ratio } = STEEL;
const SOLID = { material_elasticity, poisson_ratio };

const plate = (size) => ({ ...STEEL, characteristic_length_max: size });
const revolved = (size) => ({ ...SOLID, idealization: "axisymmetric", characteristic_length_max: size });

/** Rollers on the three planes through the origin. */
const OCTANT = { ...SYMMETRY, back: [{ z_target_max: 0 }, { uz: 0 }] };

/** A traction on the end at x = `length`. */
const end = (length, ...traction) => [{ x_target_min: length }, { traction }];

/** A pull of 100 along the axis of an axisymmetric part that is 50 long. */
const AXIAL_PULL = { bottom: SYMMETRY.bottom, top: [{ y_target_min: 50 }, { traction: [0, 100] }] };

/**
 * A wall at x = 0 that lets the section change its shape as pure bending does, where sxx = `slope` · y. `shape` is
 * y² in a plate and y² − z² in a solid.
 */
function bendingWall(slope, shape) {
  const uy = `-${poisson_ratio} * ${slope} * (${shape}) / (2 * ${material_elasticity})`;
  return [{ x_target_max: 0 }, { ux: 0, uy }];
}

/** A clamp, and a shear stress of 100 at the rim of a round end at x = 100. */
function torsion(radius) {
  return {
    wall: [{ x_target_max: 0 }, { ux: 0, uy: 0, uz: 0 }],
    end: end(100, 0, `-100 * z / ${radius}`, `100 * y / ${radius}`),
  };
}

const path = (outline) => svg(`<path d="${outline}"/>`);
const geo = (...lines) => ({ "part.geo": ['SetFactory("OpenCASCADE");', ...lines, ""].join("\n") });

/** Volume 1 less volume 2. */
const CUT = "BooleanDifference{ Volume{1}; Delete; }{ Volume{2}; Delete; }";

/** A profile turned about the x axis by `angle`. A step is a line to [x, y], or an arc to [x, y, cx, cy]. */
function shaft(angle, ...steps) {
  const count = steps.length;
  const centres = [];
  const points = steps.map(([x, y], k) => `Point(${k + 1}) = {${x}, ${y}, 0};`);
  const curves = steps.map(([, , ...centre], k) => {
    const from = k || count;
    const to = k + 1;
    if (centre.length === 0) return `Line(${to}) = {${from}, ${to}};`;
    centres.push(count + to);
    return `Point(${count + to}) = {${centre}, 0}; Circle(${to}) = {${from}, ${count + to}, ${to}};`;
  });
  return geo(
    ...points,
    ...curves,
    `Curve Loop(1) = {1:${count}}; Plane Surface(1) = {1};`,
    `Extrude{ {1, 0, 0}, {0, 0, 0}, ${angle} }{ Surface{1}; }`,
    `Recursive Delete{ Surface{1}; Point{${centres}}; }`,
  );
}

/** A step at x = 50 from a diameter of 30 down to 20, with a fillet of radius `r`. */
function shoulder(angle, r) {
  const fillet = [50, 10 + r, 50 + r, 10 + r];
  return shaft(angle, [0, 0], [100, 0], [100, 10], [50 + r, 10], fillet, [50, 15], [0, 15]);
}

/** A U of radius `r` at x = 50, from a diameter of 30 down to 20. */
function groove(angle, r) {
  const root = [[50 + r, 10 + r], [50, 10, 50, 10 + r], [50 - r, 10 + r, 50, 10 + r]];
  return shaft(angle, [0, 0], [100, 0], [100, 15], [50 + r, 15], ...root, [50 - r, 15], [0, 15]);
}

export const CONCENTRATIONS = [
  {
    name: "small hole",
    source,
    peak: 300.15,
    model: model(plate(2), { ...SYMMETRY, end: end(100, 100, 0) }),
    geometry: path("M1 0H100V-50H0V-1A1 1 0 0 1 1 0Z"),
  },
  {
    name: "large hole, d/W = 0.5",
    source,
    peak: 434.8,
    model: model(plate(1.1), { ...SYMMETRY, end: end(80, 100, 0) }),
    geometry: path("M10 0H80V-20H0V-10A10 10 0 0 1 10 0Z"),
  },
  {
    name: "ellipse, 4:1",
    source,
    peak: 917.1,
    model: model(plate(2), { ...SYMMETRY, end: end(100, 100, 0) }),
    geometry: path("M2 0H100V-50H0V-8A2 8 0 0 1 2 0Z"),
  },
  {
    name: "flat shoulder in tension, r/d = 0.1",
    source,
    peak: 229.5,
    model: model(plate(0.98), { ...SYMMETRY, end: end(100, 100, 0) }),
    geometry: path("M0 0H100V-10H52A2 2 0 0 1 50 -12V-15H0Z"),
  },
  {
    name: "flat shoulder in bending, r/d = 0.01",
    source,
    peak: 442.3,
    model: model(plate(1.4), { wall: bendingWall("10 * (10 / 15)^3", "y^2"), end: end(100, "10 * y", 0) }),
    geometry: path("M0 15H50V10.2A.2 .2 0 0 1 50.2 10H100V-10H50.2A.2 .2 0 0 1 50 -10.2V-15H0Z"),
  },
  {
    name: "U-notches in bending",
    source,
    peak: 500.8,
    model: model(plate(1.5), { wall: bendingWall("100 / 15", "y^2"), end: end(100, "100 * y / 15", 0) }),
    geometry: path("M0 15H48V12A2 2 0 0 1 52 12V15H100V-15H52V-12A2 2 0 0 1 48 -12V-15H0Z"),
  },
  {
    name: "axisymmetric groove",
    source,
    peak: 678.8,
    model: model(revolved(0.76), AXIAL_PULL),
    geometry: path("M0 0H10A1 1 0 0 1 11 -1H15V-50H0Z"),
  },
  {
    name: "axisymmetric cavity",
    source,
    peak: 198.3,
    model: model(revolved(0.88), AXIAL_PULL),
    geometry: path("M2 0H20V-50H0V-2A2 2 0 0 1 2 0Z"),
  },
  {
    // Rollers on both faces make it plane strain.
    name: "solid plate with a hole",
    source,
    peak: 280.2,
    model: model(SOLID, { ...OCTANT, front: [{ z_target_min: 5 }, { uz: 0 }], end: end(60, 100, 0, 0) }),
    geometry: geo("Box(1) = {0, 0, 0, 60, 25, 5};", "Cylinder(2) = {0, 0, -1, 0, 0, 7, 5};", CUT),
  },
  {
    // With no Poisson's ratio, the plane answer holds through the thickness.
    name: "solid plate with a very small hole",
    source,
    peak: 300.0,
    model: model({ ...SOLID, poisson_ratio: 0 }, { ...OCTANT, end: end(100, 100, 0, 0) }),
    geometry: geo("Box(1) = {0, 0, 0, 100, 50, 4};", "Cylinder(2) = {0, 0, -1, 0, 0, 6, 0.5};", CUT),
  },
  {
    name: "solid with a spherical cavity",
    source,
    peak: 200.1,
    model: model(SOLID, { ...OCTANT, end: end(40, 100, 0, 0) }),
    geometry: shaft("Pi / 2", [4, 0, 0, 0], [40, 0], [40, 20], [0, 20], [0, 4]),
  },
  {
    name: "shaft shoulder in tension, r/d = 0.01",
    source,
    peak: 247.7,
    model: model(SOLID, { ...OCTANT, end: end(100, 55, 0, 0) }),
    geometry: shoulder("Pi / 2", 0.2),
  },
  {
    name: "shaft shoulder in bending, r/d = 0.1",
    source,
    peak: 163.7,
    model: model(SOLID, {
      wall: bendingWall("10 * (10 / 15)^4", "y^2 - z^2"),
      back: OCTANT.back,
      end: end(100, "10 * y", 0, 0),
    }),
    geometry: shoulder("Pi", 2),
  },
  {
    name: "shaft shoulder in torsion, r/d = 0.05",
    source,
    peak: 279.9,
    model: model(SOLID, torsion(10)),
    geometry: shoulder("2 * Pi", 1),
  },
  {
    name: "shaft groove in tension",
    source,
    peak: 506.7,
    model: model(SOLID, { ...OCTANT, end: end(50, 100, 0, 0) }),
    geometry: shaft("Pi / 2", [0, 0], [50, 0], [50, 15], [2, 15], [2, 12], [0, 10, 0, 12]),
  },
  {
    name: "shaft groove in torsion",
    source,
    peak: 821.15,
    model: model(SOLID, torsion(15)),
    geometry: groove("2 * Pi", 3),
  },
];
