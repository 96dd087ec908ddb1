import { quadrature } from "../../../solver/fem/quadrature.ts";
import { dot } from "../../../solver/dense.ts";
import { assertNear } from "../../support/assertions.ts";

Deno.test("quadrature rules integrate the monomials of their degree exactly", () => {
  const factorial = (n) => n < 2 ? 1 : n * factorial(n - 1);
  for (const d of [1, 2, 3]) {
    for (let degree = 1; degree <= 5; degree++) {
      for (let a = 0; a <= degree; a++) {
        const { points, weights } = quadrature(d, degree);
        const sum = dot(weights, points.map((at) => at[0] ** a * at[d] ** (degree - a)));
        assertNear(sum, factorial(d) * factorial(a) * factorial(degree - a) / factorial(d + degree), 1e-13);
      }
    }
  }
});
