/** The linear system of a held body: assembled and set up once, then solved for any loads. */
import { chooseSolver } from "../linear/choose_solver.ts";
import type { SolverContext, SolverFacts } from "../linear/solver.ts";
import { dot, times } from "../linear/dense.ts";
import type { Ancestry } from "../mesh/refine.ts";
import { assemble, type Coupling } from "./assembly.ts";
import type { Body } from "./body.ts";
import { coarseningOf } from "./coarsening.ts";
import { eliminate, rowTimes, subtractColumn } from "./elimination.ts";
import { frameOf, heldValue, type Holds } from "./holds.ts";
import { numberNodes } from "./numbering.ts";

/** All that the matrix depends on. Of the holds, only the directions count. */
export interface SystemSpec {
  readonly body: Body;
  readonly holds: Holds;
  readonly ancestry?: Ancestry;
  readonly couplings?: readonly Coupling[];
  /** As for `numberNodes`. Of a tied group, at most one node may be held. */
  readonly ties?: Int32Array;
}

/** Node by node. */
export interface Response {
  readonly values: Float64Array;
  /** What the holds put on the body. Zero at every other node. */
  readonly reactions: Float64Array;
}

export interface System extends Disposable {
  /** How many unknowns are free. */
  readonly unknowns: number;
  /** Of the last solve. */
  readonly facts: SolverFacts;
  /** `holds` are those of the spec, with any values. */
  solve(load: Float64Array, holds: Holds): Promise<Response>;
}

export async function buildSystem(spec: SystemSpec, context: SolverContext): Promise<System> {
  const { workspace, stopwatch, log } = context, { body } = spec, n = body.kinematics.unknowns;
  log.progress("Assembling");
  workspace.expect(body.mesh.points.length / body.mesh.dimension * n);
  using onFailure = new DisposableStack();
  onFailure.use(workspace.scope());
  const { numbering, matrix, saved } = stopwatch.time("assemble", () => {
    const numbering = numberNodes(body.mesh, spec.ties),
      matrix = assemble(workspace, body, numbering, spec.couplings);
    const projectors = new Map(
      [...spec.holds].map(([node, own]) => [numbering.rows[node], frameOf(own).projector]),
    );
    return { numbering, matrix, saved: eliminate(matrix, projectors) };
  });
  const coarsening = () => coarseningOf(workspace, body.mesh, spec.ancestry ?? [], n, numbering);
  const solver = onFailure.use(await chooseSolver(matrix, coarsening, context)), { rows } = numbering;
  const resources = onFailure.move();
  let facts: SolverFacts;

  async function solve(load: Float64Array, holds: Holds): Promise<Response> {
    const right = new Float64Array(numbering.count * n);
    for (let node = 0; node < rows.length; node++) {
      for (let i = 0; i < n; i++) right[rows[node] * n + i] += load[node * n + i];
    }
    const held = [...holds].map(([node, own]) => {
      const row = rows[node],
        entries = (vector: Float64Array): Float64Array => vector.subarray(row * n, (row + 1) * n);
      return {
        node,
        row,
        entries,
        value: heldValue(own),
        ...frameOf(own),
        applied: Array.from(entries(right)),
      };
    });
    for (const { row, value } of held) if (value.some(Boolean)) subtractColumn(saved.get(row)!, value, right);
    let liftingEnergy = 0;
    for (const { entries, value, projector, applied } of held) {
      liftingEnergy += dot(value, applied) - dot(value, entries(right));
      entries(right).set(times(projector, entries(right)));
    }

    const solved = await solver.solve([{ load: right, liftingEnergy }], context);
    const [x] = solved.solutions;
    facts = solved.facts;
    for (const { entries, value, projector } of held) {
      entries(x).set(times(projector, entries(x)).map((free, i) => free + value[i]));
    }
    const values = new Float64Array(load.length), reactions = new Float64Array(load.length);
    for (let node = 0; node < rows.length; node++) {
      for (let i = 0; i < n; i++) values[node * n + i] = x[rows[node] * n + i];
    }
    for (const { node, row, applied } of held) {
      reactions.set(rowTimes(saved.get(row)!, x, n).map((force, i) => force - applied[i]), node * n);
    }
    return { values, reactions };
  }

  return {
    unknowns: [...spec.holds.values()].reduce((free, own) => free - own.length, numbering.count * n),
    get facts(): SolverFacts {
      return facts;
    },
    solve,
    [Symbol.dispose]: () => resources.dispose(),
  };
}
