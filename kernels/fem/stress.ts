// The stress of a solution at the sampling points of each cell.
import { at, chunk, get, put } from "../memory";
// deno-lint-ignore verbatim-module-syntax
import { Cells, Doubles, Flag, Ints, Rule, Samples } from "../types";
import {
  elementOf,
  enterCell,
  GRADIENTS,
  locate,
  PLACE,
  pointOf,
  ruleOf,
  shapeAt,
  SPARE,
  VECTOR,
  visit,
} from "./element";

/** In the element: the gradient of each unknown, and the strain. */
const GRADIENT = SPARE;
const STRAIN = GRADIENT + 3 * VECTOR;

/** From a solution to its stress, as solver/fem/body.ts describes it. */
@unmanaged
export class StressLaw {
  unknowns: i32;
  components: i32;
  termCount: i32;
  terms: Ints;
  moduli: Doubles;
  /** Of the mean dilatation. */
  normal: Doubles;
  excess: Doubles;
  /** The prestress of each material, and if it `varies`, its amount at each node of each cell. */
  unit: Doubles;
  varies: Flag;
  amounts: Doubles;
}

/** Sets GRADIENT and STRAIN, at the point that was visited. */
function findStrain(law: StressLaw, width: i32, nodes: usize, values: usize, element: usize): void {
  const n = law.unknowns;
  for (let i = 0; i < n; i++) {
    let xy = f64x2.splat(0);
    let z = 0.0;
    for (let a = 0; a < width; a++) {
      const value = get<f64>(values, get<i32>(nodes, a) * n + i);
      const gradient = element + GRADIENTS + a * VECTOR;
      xy = f64x2.add(xy, f64x2.mul(f64x2.splat(value), v128.load(gradient)));
      z += value * get<f64>(gradient, 2);
    }
    v128.store(element + GRADIENT + i * VECTOR, xy);
    put<f64>(element + GRADIENT + i * VECTOR, 2, z);
  }
  const strain = element + STRAIN;
  for (let s = 0; s < 3; s++) v128.store(strain + 16 * s, f64x2.splat(0));
  for (let term = law.terms, end = at<i32>(term, 3 * law.termCount); term < end; term += 12) {
    const derivative = get<f64>(element + GRADIENT + get<i32>(term, 1) * VECTOR, get<i32>(term, 2));
    put<f64>(strain, get<i32>(term, 0), get<f64>(strain, get<i32>(term, 0)) + derivative);
  }
}

function dot(a: usize, b: usize, size: i32): f64 {
  let sum = 0.0;
  for (let i = 0; i < size; i++) sum += get<f64>(a, i) * get<f64>(b, i);
  return sum;
}

function meanDilatationOf(cells: Cells, cell: i32, law: StressLaw, values: usize, element: usize): f64 {
  const rule = ruleOf(cells, cell);
  let sum = 0.0;
  let total = 0.0;
  for (let q = 0; q < rule.count; q++) {
    const volume = visit(cells, cell, pointOf(cells, rule, q), element);
    findStrain(law, cells.width, at<i32>(cells.nodes, cell * cells.width), values, element);
    sum += volume * dot(element + STRAIN, law.normal, law.components);
    total += volume;
  }
  return sum / total;
}

function amountAt(law: StressLaw, width: i32, cell: i32, point: usize): f64 {
  let sum = 0.0;
  for (let a = 0; a < width; a++) sum += shapeAt(point, a) * get<f64>(law.amounts, cell * width + a);
  return sum;
}

/** Twice the largest rotation, at the point whose strain was found. */
function curlOf(unknowns: i32, element: usize): f64 {
  const gradient = element + GRADIENT;
  let largest = 0.0;
  for (let i = 1; i < unknowns; i++) {
    for (let j = 0; j < i; j++) {
      const curl = abs(get<f64>(gradient + i * VECTOR, j) - get<f64>(gradient + j * VECTOR, i));
      if (curl > largest) largest = curl;
    }
  }
  return largest;
}

/** Fills `out`. `largest` gets each chunk's largest strain component and largest rotation. */
// deno-fmt-ignore
export function sampleStresses(
  begin: i32, end: i32, cells: Cells, rule: Rule, law: StressLaw, values: Doubles, out: Samples, largest: Doubles,
): void {
  const d = cells.dimension;
  const width = cells.width;
  const components = law.components;
  const perCell = rule.count;
  const element = elementOf(cells);
  const strain = element + STRAIN;
  let largestStrain = 0.0;
  let largestCurl = 0.0;
  for (let cell = begin; cell < end; cell++) {
    const material = get<i32>(cells.materials, cell);
    const nodes = at<i32>(cells.nodes, cell * width);
    const mean = at<f64>(out.means, cell * components);
    const excess = get<f64>(law.excess, material);
    enterCell(cells, cell, element);
    const meanDilatation = excess === 0 ? 0 : meanDilatationOf(cells, cell, law, values, element);
    let total = 0.0;
    for (let q = 0, sample = cell * perCell; q < perCell; q++, sample++) {
      const point = pointOf(cells, rule, q);
      const volume = visit(cells, cell, point, element);
      inline.always(findStrain(law, width, nodes, values, element));
      inline.always(locate(width, point, element));
      for (let i = 0; i < d; i++) put<f64>(out.places, sample * d + i, get<f64>(element + PLACE, i));
      const amount = law.varies ? amountAt(law, width, cell, point) : 1;
      const relief = excess === 0 ? 0 : excess * (dot(strain, law.normal, components) - meanDilatation);
      for (let s = 0, row = material * components; s < components; s++, row++) {
        const moduli = at<f64>(law.moduli, row * components);
        const elastic = inline.always(dot(moduli, strain, components));
        const stress = elastic - amount * get<f64>(law.unit, row) - relief * get<f64>(law.normal, s);
        put<f64>(out.samples, sample * components + s, stress);
        if (perCell > 1) put<f64>(mean, s, (q > 0 ? get<f64>(mean, s) : 0) + stress * volume);
        if (abs(get<f64>(strain, s)) > largestStrain) largestStrain = abs(get<f64>(strain, s));
      }
      const curl = curlOf(law.unknowns, element);
      if (curl > largestCurl) largestCurl = curl;
      total += volume;
    }
    put<f64>(out.volumes, cell, total);
    for (let s = 0; perCell > 1 && s < components; s++) put<f64>(mean, s, get<f64>(mean, s) / total);
  }
  put<f64>(largest, 2 * chunk, largestStrain);
  put<f64>(largest, 2 * chunk + 1, largestCurl / 2);
}

/** Component `s` of a cell's own stress at its node `a`. */
export function extrapolated(stresses: Samples, cell: i32, a: i32, s: i32): f64 {
  const perCell = stresses.perCell;
  const components = stresses.components;
  const weights = at<f64>(stresses.extrapolation, a * perCell);
  const samples = at<f64>(stresses.samples, cell * perCell * components + s);
  let sum = 0.0;
  for (let q = 0; q < perCell; q++) sum += get<f64>(weights, q) * get<f64>(samples, q * components);
  return sum;
}
