/** A second, plain finite-element program: constant-strain triangles and a direct f64 solve. It shares no code with ours. */

/** `fixed(x, y)` gives [ux, uy] with null where free; `force(x, y)` gives [fx, fy] on each node. */
export function directSolve(
  { nodes: { x, y }, elements },
  { young, poisson, thickness, fixed, force = () => [0, 0] },
) {
  const order = [...x.keys()].sort((a, b) => x[a] - x[b]);
  const rank = [];
  const size = 2 * x.length;
  order.forEach((node, i) => rank[node] = i);
  const triangles = elements.n0.map((_, e) => [elements.n0[e], elements.n1[e], elements.n2[e]]);
  const first = Int32Array.from({ length: size }, (_, i) => i & ~1);
  for (const own of triangles) {
    const least = 2 * Math.min(...own.map((node) => rank[node]));
    for (const node of own) {
      for (const i of [2 * rank[node], 2 * rank[node] + 1]) first[i] = Math.min(first[i], least);
    }
  }
  // Row i of the lower triangle is kept from its first entry on, at starts[i] + column.
  let total = 0;
  const starts = first.map((from, i) => (total += i - from + 1) - i - 1);
  const matrix = new Float64Array(total);
  const given = order.flatMap((node) => fixed(x[node], y[node]));
  const u = Float64Array.from(order.flatMap((node) => force(x[node], y[node])));

  for (const own of triangles) {
    const dx = own.map((_, k) => y[own[(k + 1) % 3]] - y[own[(k + 2) % 3]]);
    const dy = own.map((_, k) => x[own[(k + 2) % 3]] - x[own[(k + 1) % 3]]);
    const scale = thickness * young / (1 - poisson ** 2) / (2 * Math.abs(dx[0] * dy[1] - dx[1] * dy[0]));
    const shear = (1 - poisson) / 2;
    for (let a = 0; a < 3; a++) {
      for (let b = 0; b < 3; b++) {
        const entries = [
          dx[a] * dx[b] + shear * dy[a] * dy[b],
          poisson * dx[a] * dy[b] + shear * dy[a] * dx[b],
          poisson * dy[a] * dx[b] + shear * dx[a] * dy[b],
          dy[a] * dy[b] + shear * dx[a] * dx[b],
        ];
        entries.forEach((entry, e) => {
          const i = 2 * rank[own[a]] + (e >> 1);
          const j = 2 * rank[own[b]] + (e & 1);
          if (given[j] !== null) u[i] -= scale * entry * given[j];
          else if (given[i] === null && j <= i) matrix[starts[i] + j] += scale * entry;
        });
      }
    }
  }
  for (let i = 0; i < size; i++) {
    if (given[i] !== null) [matrix[starts[i] + i], u[i]] = [1, given[i]];
    for (let j = first[i]; j <= i; j++) {
      let sum = matrix[starts[i] + j];
      for (let k = Math.max(first[i], first[j]); k < j; k++) {
        sum -= matrix[starts[i] + k] * matrix[starts[j] + k];
      }
      matrix[starts[i] + j] = j < i ? sum / matrix[starts[j] + j] : Math.sqrt(sum);
    }
    for (let k = first[i]; k < i; k++) u[i] -= matrix[starts[i] + k] * u[k];
    u[i] /= matrix[starts[i] + i];
  }
  for (let i = size - 1; i >= 0; i--) {
    u[i] /= matrix[starts[i] + i];
    for (let k = first[i]; k < i; k++) u[k] -= matrix[starts[i] + k] * u[i];
  }
  return { ux: rank.map((i) => u[2 * i]), uy: rank.map((i) => u[2 * i + 1]) };
}

/** The largest difference between two displacement fields, over the largest displacement. */
export function difference(actual, expected) {
  const largest = (length) => expected.ux.reduce((most, _, i) => Math.max(most, length(i)), 0);
  return largest((i) => Math.hypot(actual.ux[i] - expected.ux[i], actual.uy[i] - expected.uy[i])) /
    largest((i) => Math.hypot(expected.ux[i], expected.uy[i]));
}
