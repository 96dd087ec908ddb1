/** An order of elimination that causes little fill: each half of the graph, then what separates them (George, 1973). */
import type { Workspace } from "../../host/workspace.ts";
import type { Pattern } from "./graph.ts";

/** A range of the order, and the sum of its vertices' degrees. */
interface Part {
  readonly first: number;
  readonly count: number;
  readonly degrees: number;
}

/** What kernels/ordering/dissection.ts needs for one part, in whole cache lines. */
function arenaBytes({ count, degrees }: Omit<Part, "first">): number {
  return 64 * Math.ceil((24 * degrees + 100 * count + 1024) / 64);
}

/** The most of the workspace that ordering a graph takes. */
export function dissectionBytes(vertices: number, edges: number, threads: number): number {
  // Beside the arena: the graph, the order, each thread's numbers, and the slack of many small parts.
  return arenaBytes({ count: vertices, degrees: edges }) + 4 * edges + (32 + 4 * threads) * vertices;
}

/** Cuts each of `parts`, and gives the halves that are still to be ordered. */
function dissectAll(
  workspace: Workspace,
  whole: Pattern,
  order: Int32Array,
  numbers: Int32Array,
  parts: readonly Part[],
): Part[] {
  using _ = workspace.scope();
  const column = (key: keyof Part): Int32Array => workspace.copy(Int32Array, parts.map((part) => part[key]));
  const arenaStarts = [0];
  parts.forEach((part, i) => arenaStarts.push(arenaStarts[i] + arenaBytes(part)));
  const sides = workspace.zeros(Int32Array, 4 * parts.length);
  workspace.runTasks("dissect", parts.length, {
    whole,
    total: order.length,
    numbers,
    parts: {
      order,
      firsts: column("first"),
      counts: column("count"),
      degrees: column("degrees"),
      arenaStarts: workspace.copy(Int32Array, arenaStarts),
      arena: workspace.allocate(Uint8Array, arenaStarts[parts.length]),
      sides,
    },
  });
  return parts.flatMap(({ first }, i) => {
    const left = { first, count: sides[4 * i], degrees: sides[4 * i + 1] };
    const right = { first: first + left.count, count: sides[4 * i + 2], degrees: sides[4 * i + 3] };
    // A part that has no separator is dense, and any order will do.
    return left.count > 0 && right.count > 0 ? [left, right] : [];
  });
}

/** The vertices in their order of elimination. No vertex may be its own neighbour. */
export function nestedDissection(workspace: Workspace, { starts, indices }: Pattern): Int32Array {
  using _ = workspace.scope();
  const count = starts.length - 1;
  const whole = { starts: workspace.copy(Int32Array, starts), indices: workspace.copy(Int32Array, indices) };
  const numbers = workspace.zeros(Int32Array, workspace.threads * count);
  const order = workspace.allocate(Int32Array, count);
  for (let vertex = 0; vertex < count; vertex++) order[vertex] = vertex;
  let parts: Part[] = [{ first: 0, count, degrees: indices.length }];
  while (parts.length > 0) {
    parts = dissectAll(
      workspace,
      whole,
      order,
      numbers,
      parts.sort((a, b) => b.count - a.count),
    );
  }
  return order.slice();
}
