import assert from "node:assert/strict";
import { Forecast } from "../../../solver/linear/forecast.ts";
import { assertNear } from "../../support/assertions.ts";

function runRound(forecast, earlier, count, residualAt) {
  for (let k = 1; k <= count; k++) {
    forecast.record({ iterations: earlier + k, roundIterations: k, residual: residualAt(k) });
  }
}

Deno.test("a steady rate is extrapolated, and a new round starts afresh", () => {
  const forecast = new Forecast(1e-8);
  runRound(forecast, 0, 30, (k) => 10 ** (-k / 10));
  assertNear(forecast.remaining, 50, 1e-9);
  runRound(forecast, 30, 5, () => 1);
  assert.equal(forecast.remaining, 0);
});

Deno.test("a slow iteration goes on for as long as it gains, also in a second round", () => {
  const forecast = new Forecast(1e-8);
  runRound(forecast, 0, 8000, (k) => 10 ** (-k / 1000));
  runRound(forecast, 8000, 4000, (k) => 10 ** (-4 - k / 1000));
  assert.throws(
    () => runRound(forecast, 12_000, 2001, () => 1e-3),
    /residual is 0.001 after 14001 iterations/,
  );
});
