/** A binary heap of vertices, the one of highest gain first, in which a gain can be raised. */

export class GainQueue {
  readonly #heap: Int32Array;
  readonly #places: Int32Array;
  readonly #gains: Int32Array;
  /** Of two equal gains the later goes first, which keeps a series of moves in one place. */
  readonly #stamps: Int32Array;
  #clock = 0;
  #size = 0;

  constructor(vertices: number) {
    this.#heap = new Int32Array(vertices);
    this.#places = new Int32Array(vertices);
    this.#gains = new Int32Array(vertices);
    this.#stamps = new Int32Array(vertices);
  }

  get size(): number {
    return this.#size;
  }

  clear(): void {
    this.#size = 0;
    this.#clock = 0;
  }

  insert(vertex: number, gain: number): void {
    this.#gains[vertex] = gain;
    this.#rise(vertex, this.#size++);
  }

  /** The vertex must be in the queue. */
  raise(vertex: number, amount: number): void {
    this.#gains[vertex] += amount;
    this.#rise(vertex, this.#places[vertex]);
  }

  pop(): number {
    const heap = this.#heap;
    const top = heap[0];
    const size = --this.#size;
    const vertex = heap[size];
    let place = 0;
    for (let child = 1; child < size; child = 2 * place + 1) {
      if (child + 1 < size && this.#precedes(heap[child + 1], heap[child])) child++;
      if (!this.#precedes(heap[child], vertex)) break;
      this.#put(heap[child], place);
      place = child;
    }
    this.#put(vertex, place);
    return top;
  }

  #precedes(a: number, b: number): boolean {
    const gains = this.#gains;
    return gains[a] > gains[b] || gains[a] === gains[b] && this.#stamps[a] > this.#stamps[b];
  }

  #rise(vertex: number, place: number): void {
    this.#stamps[vertex] = this.#clock++;
    while (place > 0 && this.#precedes(vertex, this.#heap[place - 1 >> 1])) {
      this.#put(this.#heap[place - 1 >> 1], place);
      place = place - 1 >> 1;
    }
    this.#put(vertex, place);
  }

  #put(vertex: number, place: number): void {
    this.#heap[place] = vertex;
    this.#places[vertex] = place;
  }
}
