// The energy of the difference between each cell's own stress and the recovered one.
import { at, chunk, get, put } from "../memory";
// deno-lint-ignore verbatim-module-syntax
import { Cells, Doubles, Ints, Samples } from "../types";
import { elementOf, SPARE } from "./element";
import { extrapolated } from "./stress";

/** In the element: one component of Lᵀ (σ − σ*) at each node, and all of σ − σ* at each node. */
const SCALED = SPARE;
const DIFFERENCES = SCALED + 80;

/** Component `t` of Lᵀ σ. */
function factored(factor: usize, components: i32, t: i32, stress: usize): f64 {
  let sum = 0.0;
  for (let s = t; s < components; s++) sum += get<f64>(factor, s * components + t) * get<f64>(stress, s);
  return sum;
}

/**
 * `recovered` has one component after another, each at `count` recovery nodes. `factors` has, for each material, L
 * with D⁻¹ = L Lᵀ. The difference is a polynomial of the cell's own order, so the reference `mass` matrix integrates
 * it. The sums are of `squared`, and of the cells' own energy.
 */
// deno-fmt-ignore
export function cellErrors(
  begin: i32, end: i32, cells: Cells, stresses: Samples, index: Ints, recovered: Doubles, count: i32,
  factors: Doubles, mass: Doubles, squared: Doubles, sums: Doubles,
): void {
  const width = cells.width;
  const components = stresses.components;
  const perCell = stresses.perCell;
  const scaled = elementOf(cells) + SCALED;
  const differences = elementOf(cells) + DIFFERENCES;
  let totalError = 0.0;
  let totalEnergy = 0.0;
  for (let cell = begin; cell < end; cell++) {
    const factor = at<f64>(factors, get<i32>(cells.materials, cell) * components * components);
    const samples = at<f64>(stresses.samples, cell * perCell * components);
    for (let a = 0; a < width; a++) {
      const node = get<i32>(index, cell * width + a);
      for (let s = 0; s < components; s++) {
        const stress = perCell === 1 ? get<f64>(samples, s) : inline.always(extrapolated(stresses, cell, a, s));
        put<f64>(differences, a * components + s, stress - get<f64>(recovered, s * count + node));
      }
    }
    let error = 0.0;
    let energy = 0.0;
    for (let t = 0; t < components; t++) {
      for (let a = 0; a < width; a++) {
        const value = inline.always(factored(factor, components, t, at<f64>(differences, a * components)));
        let row = 0.0;
        for (let b = 0; b < a; b++) row += get<f64>(mass, a * width + b) * get<f64>(scaled, b);
        put<f64>(scaled, a, value);
        error += value * (2 * row + get<f64>(mass, a * width + a) * value);
      }
      for (let q = 0; q < perCell; q++) {
        const value = inline.always(factored(factor, components, t, at<f64>(samples, q * components)));
        energy += value * value;
      }
    }
    const volume = get<f64>(stresses.volumes, cell);
    put<f64>(squared, cell, error * volume);
    totalError += error * volume;
    totalEnergy += energy * volume;
  }
  put<f64>(sums, 2 * chunk, totalError);
  put<f64>(sums, 2 * chunk + 1, totalEnergy / <f64> perCell);
}
