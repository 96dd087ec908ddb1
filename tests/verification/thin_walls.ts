/** Thin solids with no element size and no order given, against beam, plate and shell theory. */
import { join } from "node:path";
import { inTempDir } from "../support/environment.ts";
import { asStep, asStl, solid } from "../support/solids.ts";
import { solved } from "../support/study.ts";
import { between, near } from "./case.ts";

const YOUNG = 210e3;
const POISSON = 0.3;
const STEEL = { material_elasticity: YOUNG, poisson_ratio: POISSON };
const CLAMPED = { ux: 0, uy: 0, uz: 0 };
const CUT = "BooleanDifference{Volume{1}; Delete;}{Volume{2}; Delete;}";

function plane(axis, value) {
  return { [`${axis}_target_min`]: value, [`${axis}_target_max`]: value };
}

/** `write` is `asStep` or `asStl`, and `name` has its extension. */
function solvedAs(write, name, model, text) {
  return inTempDir((folder) => solved(model, write(solid(text)["part.geo"], join(folder, name))));
}

function noneStraightened({ messages }) {
  return between(
    "notices of inverted elements",
    messages.match(/straightened|jac\. < 0/g)?.length ?? 0,
    0,
    0,
  );
}

/** Timoshenko and Woinowsky-Krieger, Theory of Plates and Shells, table 35: w = 0.00126 q a⁴ / D. */
async function clampedPlate(write, name) {
  const side = 120;
  const thickness = 0.8;
  const pressure = 1e-3;
  const { summary } = await solvedAs(write, name, {
    metadata: STEEL,
    boundary_conditions: {
      rim: { region: { where: "max(abs(x), abs(y)) > 59.999" }, targets: CLAMPED },
      top: { region: plane("z", thickness), targets: { pressure } },
    },
    probes: { centre: [0, 0, 0] },
  }, `Box(1) = {-60, -60, 0, ${side}, ${side}, ${thickness}};`);
  const rigidity = YOUNG * thickness ** 3 / (12 * (1 - POISSON ** 2));
  return [near("deflection", -summary.probes.centre.uz, 0.00126 * pressure * side ** 4 / rigidity, 0.03)];
}

async function pressedTube() {
  const radius = 30;
  const thickness = 0.6;
  const inner = radius - thickness / 2;
  const pressure = 0.2;
  const run = await solvedAs(
    asStep,
    "tube.step",
    {
      metadata: STEEL,
      boundary_conditions: {
        end: { region: plane("x", 0), targets: CLAMPED },
        bore: { region: { name: "face-4" }, targets: { pressure } },
      },
      probes: { wall: [35, 0, radius] },
    },
    `Cylinder(1) = {0, 0, 0, 50, 0, 0, ${
      inner + thickness
    }}; Cylinder(2) = {0, 0, 0, 50, 0, 0, ${inner}}; ${CUT}`,
  );
  const hoop = pressure * inner / thickness;
  return [
    near("hoop stress, p r / t", run.summary.probes.wall.syy, hoop, 0.03),
    near("growth of the radius", run.summary.probes.wall.uz, hoop * radius / YOUNG, 0.03),
    noneStraightened(run),
  ];
}

/**
 * A slice of a long tray, in plane strain, that rests on its folds. Its flanges weigh on the supports, and the
 * floor sags as a simply supported strip: w = 5 q b⁴ / 384 D.
 */
async function tray() {
  const width = 300;
  const weight = 7.7e-5;
  const { summary } = await solved({
    metadata: STEEL,
    boundary_conditions: {
      cuts: { region: { where: "x < 0.001 || x > 79.999" }, targets: { ux: 0 } },
      left: { region: { ...plane("y", 0), ...plane("z", 0) }, targets: { uy: 0, uz: 0 } },
      right: { region: { ...plane("y", width), ...plane("z", 0) }, targets: { uz: 0 } },
      weight: { targets: { body_force: [0, 0, -weight] } },
    },
    probes: { middle: [40, width / 2, 0] },
  }, solid(`Box(1) = {0, 0, 0, 80, ${width}, 15}; Box(2) = {0, 1, 1, 80, ${width - 2}, 15}; ${CUT}`));
  const rigidity = YOUNG / (12 * (1 - POISSON ** 2));
  return [near("sag", -summary.probes.middle.uz, 5 * weight * width ** 4 / (384 * rigidity), 0.03)];
}

async function longBeam() {
  const length = 800;
  const force = 1e-3;
  const { summary } = await solved({
    metadata: STEEL,
    boundary_conditions: {
      root: { region: plane("x", 0), targets: CLAMPED },
      tip: { region: plane("x", length), targets: { force: [0, 0, -force] } },
    },
    probes: { tip: [length, 1, 1] },
  }, solid(`Box(1) = {0, 0, 0, ${length}, 2, 2};`));
  const inertia = 2 ** 4 / 12;
  return [
    near(
      "deflection, F L³ / 3 E I",
      -summary.probes.tip.uz,
      force * length ** 3 / (3 * YOUNG * inertia),
      0.03,
    ),
  ];
}

/** The fin's root is clamped by the block, and with no Poisson's ratio it is a beam: w = 3 ρ g L⁴ / 2 E t². */
async function finOnBlock() {
  const weight = 7.7e-5;
  const { summary } = await solved(
    {
      metadata: { ...STEEL, poisson_ratio: 0 },
      boundary_conditions: {
        back: { region: plane("x", -20), targets: CLAMPED },
        weight: { targets: { body_force: [0, 0, -weight] } },
      },
      probes: { tip: [60, 10, 0] },
    },
    solid(`Box(1) = {-20, 0, -10, 20, 20, 20}; Box(2) = {0, 0, 0, 60, 20, 0.3};
    BooleanUnion{Volume{1}; Delete;}{Volume{2}; Delete;}`),
  );
  return [near("deflection", -summary.probes.tip.uz, 1.5 * weight * 60 ** 4 / (YOUNG * 0.3 ** 2), 0.03)];
}

/** A quarter of the roof, with the value of MacNeal and Harder's standard set of problems (1985). */
async function scordelisLoRoof() {
  const angle = 40 * Math.PI / 180;
  const run = await solved(
    {
      metadata: { material_elasticity: 4.32e8, poisson_ratio: 0 },
      boundary_conditions: {
        diaphragm: { region: plane("x", 0), targets: { uy: 0, uz: 0 } },
        midspan: { region: plane("x", 25), targets: { ux: 0 } },
        crown: { region: plane("y", 0), targets: { uy: 0 } },
        weight: { targets: { body_force: [0, 0, -360] } },
      },
      probes: { edge: [25, -25 * Math.sin(angle), 25 * Math.cos(angle)] },
    },
    solid(
      `Cylinder(1) = {0, 0, 0, 25, 0, 0, 25.125, ${angle}}; Cylinder(2) = {0, 0, 0, 25, 0, 0, 24.875}; ${CUT}`,
    ),
  );
  return [near("sag of the free edge", -run.summary.probes.edge.uz, 0.3024, 0.01), noneStraightened(run)];
}

export const CASES = [
  { name: "A clamped plate, 150 thicknesses wide, from STEP", run: () => clampedPlate(asStep, "plate.step") },
  { name: "The same plate from STL", run: () => clampedPlate(asStl, "plate.stl") },
  { name: "A thin tube under pressure", run: pressedTube },
  { name: "A folded tray under its own weight", run: tray },
  { name: "A cantilever, 400 times as long as it is deep", run: longBeam },
  { name: "A thin fin on a block", run: finOnBlock },
  { name: "The Scordelis-Lo roof, as a solid", run: scordelisLoRoof },
].map((entry) => ({ ...entry, needsGmsh: true }));
