/**
 * Heat, electrostatics and thermal stress. The figures for the microstrip and the wall were computed with
 * GetDP 3.2.0 at order 2, on meshes refined until they held to 1e-4 or better.
 */
import { join } from "node:path";
import { ROOT } from "../support/environment.ts";
import { model, quarterRing, rectangle, svg } from "../support/models.ts";
import { solved } from "../support/study.ts";
import { near } from "./case.ts";

const EPS0 = 8.8541878128e-12;
const THERMAL = { physics: "thermal", element_order: 2 };

/** Solves an example after `change` has edited its model. */
async function example(name, metadata, change, options) {
  const folder = join(ROOT, "examples", name);
  const input = JSON.parse(Deno.readTextFileSync(join(folder, "input.json")));
  Object.assign(input.metadata, metadata);
  change(input.boundary_conditions);
  return (await solved(input, join(folder, `${name}.geo`), options)).summary;
}

function strip(label, { conditions, energy, probes }, [capacitance, stored, above], tolerance) {
  return [
    near(`${label}: capacitance (F/m)`, conditions.strip.charge, capacitance, tolerance),
    near(`${label}: energy (J/m)`, energy, stored, tolerance),
    near(`${label}: potential at (0, 2 mm)`, probes.above.potential, above, tolerance),
  ];
}

async function microstrip(metadata, tolerance, induced) {
  const single = await example("microstrip", metadata, (all) => delete all.neighbour, {
    parameters: { second: 0 },
  });
  const floating = await example("microstrip", metadata, () => {});
  const grounded = await example("microstrip", metadata, (all) => all.neighbour.targets = { potential: 0 });
  return [
    ...strip("One strip", single, [1.2318051e-10, 6.1590254e-11, 0.49859258], tolerance),
    ...strip("Floating neighbour", floating, [1.2526794e-10, 6.2633969e-11, 0.49379199], tolerance),
    near("Floating neighbour: its potential", floating.conditions.neighbour.potential, 0.20026617, tolerance),
    ...strip("Grounded neighbour", grounded, [1.2941102e-10, 6.4705508e-11, 0.46690757], tolerance),
    induced(grounded.conditions.neighbour.charge, -2.0687859e-11),
  ];
}

async function wall(metadata, tolerance) {
  const { conditions, extrema, probes } = await example("wall", metadata, () => {});
  return [
    near("Highest temperature", extrema.temperature.max, 43.287652, tolerance),
    near("Temperature of the insert", conditions.insert.temperature, 24.871217, tolerance),
    near("Heat out through the fixed face", -conditions.room.heat, 63.903532, tolerance),
    near("Heat out by convection", -conditions.outdoors.heat, 31.096468, tolerance),
    near("Heat across the contact", conditions.joint.heat, 16.096468, tolerance),
    near("Temperature at (0.11, 0.15)", probes.before_joint.temperature, 30.352332, tolerance),
    near("Temperature at (0.13, 0.15)", probes.after_joint.temperature, 26.588349, tolerance),
  ];
}

/** Radii 1 and 2 at 1 V and 0 V: C = 4π ε a b / (b − a), and V = 2 / r − 1. `share` is how much is modelled. */
async function spheres(metadata, geometry, middle, share, tolerance) {
  const { summary } = await solved(
    model({ physics: "electrostatic", relative_permittivity: 3, element_order: 2, ...metadata }, {
      inner: [{ name: "inner" }, { potential: 1 }],
      outer: [{ name: "outer" }, { potential: 0 }],
    }, { probes: { middle } }),
    geometry,
  );
  const capacitance = 8 * Math.PI * 3 * EPS0;
  return [
    near("Capacitance (F)", summary.capacitance.matrix[0][0] / share, capacitance, tolerance),
    near("Energy (J)", summary.energy / share, capacitance / 2, tolerance),
    near("Potential at r = 1.5", summary.probes.middle.potential, 1 / 3, 3 * tolerance),
  ];
}

const OCTANT = `SetFactory("OpenCASCADE");

Sphere(1) = {0, 0, 0, 2, 0, Pi/2, Pi/2}; Sphere(2) = {0, 0, 0, 1, 0, Pi/2, Pi/2};

BooleanDifference(3) = {Volume{1}; Delete;}{Volume{2}; Delete;};

inner() = Surface In BoundingBox{-0.1, -0.1, -0.1, 1.2, 1.2, 1.2};

outer() = Surface{:};

outer() -= inner();

outer() -= Surface In BoundingBox{-0.1, -0.1, -0.1, 0.1, 3, 3};

outer() -= Surface In BoundingBox{-0.1, -0.1, -0.1, 3, 0.1, 3};

outer() -= Surface In BoundingBox{-0.1, -0.1, -0.1, 3, 3, 0.1};

Physical Volume("gap") = {3}; Physical Surface("inner") = {inner()}; Physical Surface("outer") = {outer()};
`;

export const CASES = [
  {
    name: "Shielded microstrip on its default mesh, against GetDP 3.2.0",
    needsGmsh: true,
    // The induced charge is outside 0.3% on this mesh: GetDP's own error on it is 0.35%, to two figures.
    run: () =>
      microstrip({}, 0.003, (charge, converged) =>
        near(
          "Grounded neighbour: error in % of its charge, against GetDP's on this mesh (both miss 0.3%)",
          100 * (charge / converged - 1),
          0.35,
          0.005 / 0.35,
        )),
  },
  {
    name: "Shielded microstrip with a target_error of 0.003, against GetDP 3.2.0",
    needsGmsh: true,
    run: () =>
      microstrip(
        { target_error: 0.003 },
        0.0002,
        (charge, converged) => near("Grounded neighbour: its charge (C/m)", charge, converged, 0.0002),
      ),
  },
  {
    name: "Wall with a heater, a contact and an insert on its default mesh, against GetDP 3.2.0",
    needsGmsh: true,
    run: () => wall({}, 0.003),
  },
  {
    name: "The same wall with a target_error of 0.0005, against GetDP 3.2.0",
    needsGmsh: true,
    run: () => wall({ target_error: 0.0005 }, 0.0002),
  },
  {
    name: "NAFEMS T4: a plate with convection",
    async run() {
      const convection = { coefficient: 750, ambient: 0 };
      const { summary } = await solved(
        model({ ...THERMAL, thermal_conductivity: 52, characteristic_length_max: 0.025 }, {
          bottom: [{ y_target_max: 0 }, { temperature: 100 }],
          right: [{ x_target_min: 0.6 }, { convection }],
          top: [{ y_target_min: 1 }, { convection }],
        }, { probes: { e: [0.6, 0.2] } }),
        rectangle(0.6, 1),
      );
      return [near("Temperature at (0.6, 0.2)", summary.probes.e.temperature, 18.25, 0.002)];
    },
  },
  {
    name: "Layered wall with contact resistance, against resistances in series",
    async run() {
      const { summary: { conditions, probes } } = await solved(
        model({ ...THERMAL, thermal_conductivity: 2, characteristic_length_max: 0.05 }, {
          hot: [{ x_target_max: 0 }, { temperature: 100 }],
          joint: [{ name: "joint" }, { contact_conductance: 20 }],
          air: [{ x_target_min: 0.3 }, { convection: { coefficient: 10, ambient: 20 } }],
        }, {
          materials: { foam: { region: { x_target_min: 0.2 }, thermal_conductivity: 0.4 } },
          probes: { first: [0.1, -0.5], second: [0.25, -0.5] },
        }),
        svg('<rect width="0.3" height="1"/>', '<path id="joint" d="M0.2 0V1"/>'),
      );
      const flux = 80 / (0.2 / 2 + 1 / 20 + 0.1 / 0.4 + 1 / 10);
      return [
        near("Heat in", conditions.hot.heat, flux, 1e-6),
        near("Heat across the contact", conditions.joint.heat, flux, 1e-6),
        near("Middle of the first layer", probes.first.temperature, 100 - flux * 0.1 / 2, 1e-6),
        near(
          "Middle of the second layer",
          probes.second.temperature,
          20 + flux * (1 / 10 + 0.05 / 0.4),
          1e-6,
        ),
      ];
    },
  },
  {
    name: "Concentric spheres, axisymmetric, against the closed form",
    run: () =>
      spheres(
        { idealization: "axisymmetric", characteristic_length_max: 0.08 },
        quarterRing([1, 1], [2, 2]),
        [0.9, 1.2],
        1 / 2,
        1e-4,
      ),
  },
  {
    name: "Concentric spheres in 3D, against the closed form",
    needsGmsh: true,
    run: () =>
      spheres({ characteristic_length_max: 0.2 }, { "octant.geo": OCTANT }, [0.5, 1, 1], 1 / 8, 1e-3),
  },
  {
    name: "Bimetal strip, against Timoshenko's curvature",
    async run() {
      const heated = {
        part_thickness: 1,
        element_order: 2,
        characteristic_length_max: 0.25,
        temperature: 120,
        reference_temperature: 20,
      };
      const { summary: { probes } } = await solved(
        model({ ...heated, material_elasticity: 200e3, poisson_ratio: 0.3, thermal_expansion: 12e-6 }, {
          middle: [{ x_target_max: 0 }, { ux: 0 }],
          pin: [{ point: [0, 0] }, { uy: 0 }],
        }, {
          materials: {
            brass: { region: { y_target_max: 0 }, material_elasticity: 100e3, thermal_expansion: 19e-6 },
          },
          probes: { along: [15, 0], top: [5, 0.5] },
        }),
        rectangle(20, 1, 0, -0.5),
      );
      // For two layers of equal depth, h in all, with moduli in the ratio n: κ = 24 Δα ΔT / (h (14 + n + 1/n)).
      const curvature = 24 * 7e-6 * 100 / (14 + 2 + 1 / 2);
      // Each layer carries the force κ (E₁ + E₂) I / (h/2), and bends with the strip.
      const force = curvature * 300e3 * 0.5 ** 3 / 12 / 0.5;
      return [
        near("Deflection at x = 15", probes.along.uy, curvature * 15 ** 2 / 2, 1e-4),
        near("Stress on the steel's face", probes.top.sxx, force / 0.5 - 200e3 * curvature * 0.25, 1e-4),
      ];
    },
  },
];
