/**
 * Thins a vertex separator by the method of Fiduccia and Mattheyses (1982). A move takes a vertex from the
 * separator to one side, and pulls its neighbours on the other side in. A pass makes the best move at each
 * step, even a bad one, and then goes back to the best separator that it saw.
 */
import { GainQueue } from "./gain_queue.ts";
import type { Graph } from "./graph.ts";

/** The sides are 0 and 1. */
export const SEPARATOR = 2;

/** A pass ends after this many moves without a gain, for each vertex of the separator, or at most in all. */
const PATIENCE = 3;
const MOST_FRUITLESS_MOVES = 300;

/** The separator's weight over the product of those of the sides, which favours both a thin and an even cut. */
function costOf(first: number, second: number, separator: number): number {
  return (separator + 0.5) / (first * second + 0.5);
}

/** Holds the scratch for graphs of up to a given size. */
export class SeparatorRefiner {
  readonly #queue: GainQueue;
  /** The vertices that have changed in this pass, in order. Each enters and leaves the separator at most once. */
  readonly #changes: Int32Array;
  /** The weights of the two sides and of the separator. */
  readonly #totals = new Int32Array(3);

  constructor(vertices: number) {
    this.#queue = new GainQueue(vertices);
    this.#changes = new Int32Array(2 * vertices);
  }

  /** Improves `sides` in place, and gives its cost. */
  refine(graph: Graph, sides: Uint8Array): number {
    const totals = this.#totals.fill(0);
    for (let vertex = 0; vertex < sides.length; vertex++) totals[sides[vertex]] += graph.weights[vertex];
    let side = totals[0] < totals[1] ? 0 : 1;
    for (let fruitless = 0; fruitless < 2; side = 1 - side) {
      fruitless = this.#pass(graph, sides, side) ? 0 : fruitless + 1;
    }
    return costOf(totals[0], totals[1], totals[SEPARATOR]);
  }

  /** Moves vertices to side `to` only. Tells whether that gained anything. */
  #pass(graph: Graph, sides: Uint8Array, to: number): boolean {
    const { starts, indices, weights } = graph;
    const queue = this.#queue;
    const changes = this.#changes;
    const totals = this.#totals;
    const from = 1 - to;
    queue.clear();
    for (let vertex = sides.indexOf(SEPARATOR); vertex >= 0; vertex = sides.indexOf(SEPARATOR, vertex + 1)) {
      let gain = weights[vertex];
      for (let k = starts[vertex], last = starts[vertex + 1]; k < last; k++) {
        if (sides[indices[k]] === from) gain -= weights[indices[k]];
      }
      queue.insert(vertex, gain);
    }
    const patience = Math.min(MOST_FRUITLESS_MOVES, PATIENCE * queue.size);
    let best = costOf(totals[0], totals[1], totals[SEPARATOR]);
    let kept = 0;
    let count = 0;
    for (let fruitless = 0; fruitless < patience && queue.size > 0; fruitless++) {
      const moved = queue.pop();
      this.#change(sides, moved, to, weights[moved]);
      changes[count++] = moved;
      for (let k = starts[moved], last = starts[moved + 1]; k < last; k++) {
        if (sides[indices[k]] !== from) continue;
        this.#pull(graph, sides, indices[k]);
        changes[count++] = indices[k];
      }
      const cost = costOf(totals[0], totals[1], totals[SEPARATOR]);
      if (cost >= best) continue;
      best = cost;
      kept = count;
      fruitless = -1;
    }
    while (count > kept) {
      const vertex = changes[--count];
      this.#change(sides, vertex, sides[vertex] === to ? SEPARATOR : from, weights[vertex]);
    }
    return kept > 0;
  }

  /** Takes a vertex into the separator, which makes its neighbours there cheaper to move. */
  #pull({ starts, indices, weights }: Graph, sides: Uint8Array, vertex: number): void {
    const from = sides[vertex];
    let gain = weights[vertex];
    for (let k = starts[vertex], last = starts[vertex + 1]; k < last; k++) {
      const side = sides[indices[k]];
      if (side === from) gain -= weights[indices[k]];
      else if (side === SEPARATOR) this.#queue.raise(indices[k], weights[vertex]);
    }
    this.#change(sides, vertex, SEPARATOR, weights[vertex]);
    this.#queue.insert(vertex, gain);
  }

  #change(sides: Uint8Array, vertex: number, side: number, weight: number): void {
    this.#totals[sides[vertex]] -= weight;
    this.#totals[side] += weight;
    sides[vertex] = side;
  }
}
