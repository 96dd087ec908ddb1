/** Sets of the numbers from 0, which can be joined. */
export class DisjointSets {
  readonly #parents: Int32Array;

  constructor(size: number) {
    this.#parents = new Int32Array(size);
    for (let i = 0; i < size; i++) this.#parents[i] = i;
  }

  /** The lowest member of `member`'s set. */
  find(member: number): number {
    const parents = this.#parents;
    while (parents[member] !== member) member = parents[member] = parents[parents[member]];
    return member;
  }

  join(a: number, b: number): void {
    const first = this.find(a);
    const second = this.find(b);
    if (first < second) this.#parents[second] = first;
    else this.#parents[first] = second;
  }

  /** Numbers the sets from 0, in the order of their lowest members. */
  labels(): { labels: Int32Array; count: number } {
    const labels = new Int32Array(this.#parents.length);
    let count = 0;
    for (let i = 0; i < labels.length; i++) {
      labels[i] = this.#parents[i] === i ? count++ : labels[this.#parents[i]];
    }
    return { labels, count };
  }
}
