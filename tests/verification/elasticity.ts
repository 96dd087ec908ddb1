/** Published benchmarks and closed forms in elasticity. */
import { model, polygon, quarterRing, rectangle, STEEL, svg, SYMMETRY } from "../support/models.ts";
import { solved } from "../support/study.ts";
import { between, near } from "./case.ts";
import { lame, trueError } from "./true_error.ts";

const E = STEEL.material_elasticity;
const NU = STEEL.poisson_ratio;
const quadratic = (size, more = {}) => ({
  ...STEEL,
  element_order: 2,
  characteristic_length_max: size,
  ...more,
});
const effectivity = (run, exact, constants) =>
  between(
    "estimated over true error",
    run.summary.estimated_error / trueError(run, exact, constants).energy,
    0.7,
    1.4,
  );

/** The quarter plate of NAFEMS LE1 and LE10, in two layers so that its mid-line can be held. */
const THICK_PLATE = `
Point(1) = {0, 0, 0}; Point(2) = {2, 0, 0}; Point(3) = {3.25, 0, 0}; Point(4) = {0, 2.75, 0}; Point(5) = {0, 1, 0};
Line(1) = {2, 3}; Ellipse(2) = {3, 1, 3, 4}; Line(3) = {4, 5}; Ellipse(4) = {5, 1, 2, 2};
Curve Loop(1) = {1:4}; Plane Surface(1) = {1};
up[] = Extrude{0, 0, 0.3}{ Surface{1}; }; down[] = Extrude{0, 0, -0.3}{ Surface{1}; };
Physical Volume("plate") = {up[1], down[1]}; Physical Surface("outer") = {up[3], down[3]}; Physical Curve("mid-line") = {2};
`;

/** NAFEMS LE11: its material, and a quarter of its cylinder, taper and sphere. */
const HEATED = {
  material_elasticity: 210e9,
  poisson_ratio: 0.3,
  thermal_expansion: 2.3e-4,
  element_order: 2,
  target_error: 0.01,
};
const TAPERED_VESSEL = `SetFactory("OpenCASCADE");
Point(1) = {1, 0, 0}; Point(2) = {1.4, 0, 0}; Point(3) = {1.4 * Cos(Pi / 6), 0, 0.7}; Point(4) = {1, 0, 1.39};
Point(5) = {1, 0, 1.79}; Point(6) = {Sqrt(0.5), 0, 1.79}; Point(7) = {Sqrt(0.5), 0, Sqrt(0.5)}; Point(8) = {0, 0, 0};
Line(1) = {1, 2}; Circle(2) = {2, 8, 3}; Line(3) = {3, 4}; Line(4) = {4, 5}; Line(5) = {5, 6}; Line(6) = {6, 7};
Circle(7) = {7, 8, 1}; Curve Loop(1) = {1:7}; Plane Surface(1) = {1};
Extrude{{0, 0, 1}, {0, 0, 0}, Pi / 2}{ Surface{1}; }
`;

export const CASES = [
  {
    name: "NAFEMS LE1, elliptic membrane",
    async run() {
      const metadata = quadratic(0.04, { material_elasticity: 210e3, part_thickness: 0.1 });
      const loads = { ...SYMMETRY, pull: [{ name: "outer" }, { pressure: -10 }] };
      const { summary } = await solved(
        model(metadata, loads, { probes: { d: [2, 0] } }),
        quarterRing([2, 1], [3.25, 2.75]),
      );
      return [
        near("syy at (2, 0)", summary.probes.d.syy, 92.7, 0.005),
        between("iterations", summary.solver.iterations, 0, 40),
      ];
    },
  },
  {
    name: "NAFEMS LE10, thick plate, by target_error",
    needsGmsh: true,
    async run() {
      const loads = {
        ...SYMMETRY,
        outer: [{ name: "outer" }, { ux: 0, uy: 0 }],
        line: [{ name: "mid-line" }, { uz: 0 }],
        top: [{ z_target_min: 0.3 }, { pressure: 1 }],
      };
      const metadata = {
        material_elasticity: 210e3,
        poisson_ratio: 0.3,
        element_order: 2,
        target_error: 0.01,
      };
      const { summary } = await solved(model(metadata, loads, { probes: { d: [2, 0, 0.3] } }), {
        "plate.geo": THICK_PLATE,
      });
      return [
        near("syy at (2, 0) on top", summary.probes.d.syy, -5.38, 0.01),
        near(
          "reaction on the mid-line",
          summary.conditions.line.force[2],
          Math.PI / 4 * (3.25 * 2.75 - 2),
          1e-4,
        ),
      ];
    },
  },
  {
    name: "NAFEMS LE11, thermal stress, by target_error",
    async run() {
      const { summary } = await solved(
        model({
          ...HEATED,
          idealization: "axisymmetric",
          characteristic_length_max: 0.2,
          temperature: "x + y",
        }, {
          foot: [{ y_target_max: 0 }, { uy: 0 }],
          head: [{ y_target_min: 1.79 }, { uy: 0 }],
        }, { probes: { a: [1, 0] } }),
        svg('<path d="M1 0H1.4A1.4 1.4 0 0 0 1.2124 -0.7L1 -1.39V-1.79H0.7071V-0.7071A1 1 0 0 1 1 0Z"/>'),
      );
      return [near("axial stress at A", summary.probes.a.syy, -105e6, 0.01)];
    },
  },
  {
    name: "The same as a solid",
    needsGmsh: true,
    async run() {
      const { summary } = await solved(
        model({ ...HEATED, temperature: "hypot(x, y) + z" }, {
          ...SYMMETRY,
          foot: [{ z_target_max: 0 }, { uz: 0 }],
          head: [{ z_target_min: 1.79 }, { uz: 0 }],
        }, { probes: { a: [1, 0, 0] } }),
        { "vessel.geo": TAPERED_VESSEL },
      );
      return [near("axial stress at A", summary.probes.a.szz, -105e6, 0.01)];
    },
  },
  {
    name: "Cook's membrane, by target_error",
    async run() {
      const metadata = quadratic(8, { material_elasticity: 1, poisson_ratio: 1 / 3, target_error: 0.01 });
      const loads = {
        wall: [{ x_target_max: 0 }, { ux: 0, uy: 0 }],
        shear: [{ x_target_min: 48 }, { force: [0, 1] }],
      };
      const { summary } = await solved(
        model(metadata, loads, { probes: { c: [48, 52] } }),
        polygon([0, 0], [48, 44], [48, 60], [0, 44]),
      );
      return [
        near("uy at (48, 52)", summary.probes.c.uy, 23.97, 0.0005),
        between("unknowns", summary.solver.unknowns, 0, 9999),
      ];
    },
  },
  {
    name: "Kirsch's hole in an infinite plate",
    async run() {
      // The plate is cut off at r = 4, and the exact stress of a unit pull along x is put on the cut.
      const theta = "atan2(y, x)";
      const radial = `(0.5 * (1 - 1/16) + 0.5 * (1 - 4/16 + 3/256) * cos(2 * ${theta}))`;
      const hoop = `(-0.5 * (1 + 2/16 - 3/256) * sin(2 * ${theta}))`;
      const traction = [`(${radial} * x - ${hoop} * y) / 4`, `(${radial} * y + ${hoop} * x) / 4`];
      const loads = { ...SYMMETRY, far: [{ name: "outer" }, { traction }] };
      const constants = lame(STEEL, true);
      const run = await solved(
        model(quadratic(0.06), loads, { probes: { top: [0, 1], side: [1, 0] } }),
        quarterRing([1, 1], [4, 4]),
      );
      function exact([x, y]) {
        const r = Math.hypot(x, y);
        const t = Math.atan2(y, x);
        const kappa = (3 - NU) / (1 + NU);
        return [[Math.cos, kappa + 1, 1 + kappa], [Math.sin, kappa - 3, 1 - kappa]].map((
          [wave, far, close],
        ) =>
          (r * far * wave(t) + 2 / r * (close * wave(t) + wave(3 * t)) - 2 / r ** 3 * wave(3 * t)) /
          (8 * constants.mu)
        );
      }
      const { top, side } = run.summary.probes;
      return [
        near("sxx at (0, a)", top.sxx, 3, 0.005),
        near("syy at (a, 0)", side.syy, -1, 0.005),
        effectivity(run, exact, constants),
      ];
    },
  },
  ...["plane_strain", "axisymmetric"].map((idealization) => ({
    name: `Lamé's thick cylinder, ${idealization.replace("_", " ")}`,
    async run() {
      // Radii 1 and 2, under a pressure of 30: the stresses are 10 ∓ 40 / r².
      const ring = idealization === "plane_strain";
      const radial = (r) => (1 + NU) / E * (10 * (1 - 2 * NU) * r + 40 / r);
      const loads = ring ? { ...SYMMETRY, bore: [{ name: "inner" }, { pressure: 30 }] } : {
        ends: [{ where: "y <= 0 || y >= 0.5" }, { uy: 0 }],
        bore: [{ x_target_max: 1 }, { pressure: 30 }],
      };
      const geometry = ring ? quarterRing([1, 1], [2, 2]) : rectangle(1, 0.5, 1);
      const run = await solved(
        model(quadratic(0.06, { idealization }), loads, { probes: { bore: [1, 0] } }),
        geometry,
      );
      const { ux, syy, szz } = run.summary.probes.bore;
      const exact = ([x, y]) => [x, y].map((c) => c * radial(Math.hypot(x, y)) / Math.hypot(x, y));
      return [
        near("radial displacement at the bore", ux, radial(1), 0.005),
        near("hoop stress there", ring ? syy : szz, 50, 0.005),
        near("axial stress there", ring ? szz : syy, 20 * NU, 0.005),
        ring
          ? effectivity(run, exact, lame(STEEL, false))
          : near("force on the bore", run.summary.conditions.bore.force[0], 30 * Math.PI, 1e-9),
      ];
    },
  })),
  {
    name: "Timoshenko's cantilever",
    async run() {
      // 48 long and 12 deep, under a parabolic end shear of 1,000 (Timoshenko and Goodier, article 21).
      const inertia = 144;
      const scale = 1000 / (6 * E * inertia);
      const exact = ([x, y]) => [
        -scale * y * ((288 - 3 * x) * x + (2 + NU) * (y * y - 36)),
        scale * (3 * NU * y * y * (48 - x) + (4 + 5 * NU) * 36 * x + (144 - x) * x * x),
      ];
      const loads = {
        root: [{ x_target_max: 0 }, {
          ux: `-${scale} * y * ${2 + NU} * (y^2 - 36)`,
          uy: `${scale * 3 * NU * 48} * y^2`,
        }],
        tip: [{ x_target_min: 48 }, { traction: [0, `1000 / ${2 * inertia} * (36 - y^2)`] }],
      };
      const run = await solved(
        model(quadratic(1.5), loads, { probes: { tip: [48, 0], top: [24, 6] } }),
        rectangle(48, 12, 0, -6),
      );
      const { probes, conditions } = run.summary;
      return [
        near("tip deflection", probes.tip.uy, exact([48, 0])[1], 0.005),
        near("sxx on top at mid-span", probes.top.sxx, -1000 * 24 * 6 / inertia, 0.005),
        near("moment at the root", conditions.root.moment, -48_000, 1e-6),
        effectivity(run, exact, lame(STEEL, true)),
      ];
    },
  },
  {
    name: "Bar hanging under its own weight",
    async run() {
      // 100 long, with a weight of 0.2 per volume: u = (−ν w x y, w (y² − L² + ν x²) / 2) / E.
      const loads = {
        top: [{ y_target_min: 100 }, { uy: `0.2 * ${NU} * x^2 / ${2 * E}` }],
        pin: [{ point: [0, 100] }, { ux: 0 }],
        weight: [{}, { body_force: [0, -0.2] }],
      };
      const { summary } = await solved(
        model(quadratic(4), loads, { probes: { tip: [0, 0], middle: [2, 50] } }),
        rectangle(10, 100, -5),
      );
      return [
        near("uy at the tip", summary.probes.tip.uy, -0.2 * 100 ** 2 / (2 * E), 0.005),
        near("syy half way", summary.probes.middle.syy, 10, 0.005),
        near("reaction", summary.conditions.top.force[1], 200, 1e-6),
      ];
    },
  },
  {
    name: "Two-material strip in bending",
    async run() {
      // Steel 4 deep on aluminium 6 deep, bent to a curvature of 1e-5 about its neutral axis.
      const soft = 70e3;
      const neutral = (soft * 6 * 3 + E * 4 * 8) / (soft * 6 + E * 4);
      const stiffness = soft * (18 + 6 * (3 - neutral) ** 2) + E * (16 / 3 + 4 * (8 - neutral) ** 2);
      const strip = svg(
        '<rect id="OUTER" y="-10" width="100" height="10"/><rect id="steel" y="-10" width="100" height="4"/>',
      );
      const loads = {
        root: [{ x_target_max: 0 }, { ux: 0 }],
        pin: [{ point: [0, 0] }, { uy: 0 }],
        end: [{ x_target_min: 100 }, { ux: `-1e-3 * (y - ${neutral})` }],
      };
      const rest = {
        materials: { steel: { region: { name: "steel" }, material_elasticity: E } },
        probes: { above: [50, 6.001], below: [50, 5.999], tip: [100, 0] },
      };
      const { summary: { probes, conditions } } = await solved(
        model(quadratic(2.5, { material_elasticity: soft }), loads, rest),
        strip,
      );
      return [
        near("bending moment", conditions.end.moment, 1e-5 * stiffness, 0.005),
        near("tip deflection", probes.tip.uy, 1e-5 * 100 ** 2 / 2, 0.005),
        near("sxx just above the joint", probes.above.sxx, -1e-5 * E * (6.001 - neutral), 0.005),
        near("sxx just below it", probes.below.sxx, -1e-5 * soft * (5.999 - neutral), 0.005),
      ];
    },
  },
];
