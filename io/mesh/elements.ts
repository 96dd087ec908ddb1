/** Collects the nodes and elements that a reader finds, and makes a Mesh of them. */
import { InputError } from "../../solver/errors.ts";
import type { Log } from "../../solver/log.ts";
import { buildMesh } from "../../solver/mesh/build.ts";
import type { Mesh, Simplices } from "../../solver/mesh/mesh.ts";
import { counted } from "../../solver/wording.ts";

export interface MeshFile {
  readonly mesh: Mesh;
  /** The scalar fields that have a value for every cell. */
  readonly cellFields: Map<string, Float64Array>;
}

/** A list of 32-bit integers that grows. */
class Integers {
  length = 0;
  items = new Int32Array(64);

  push(value: number): void {
    if (this.length === this.items.length) {
      const larger = new Int32Array(2 * this.length);
      larger.set(this.items);
      this.items = larger;
    }
    this.items[this.length++] = value;
  }

  view(): Int32Array {
    return this.items.subarray(0, this.length);
  }
}

/** The simplices of one dimension. */
export class SimplexList {
  width = 0;
  readonly names: string[][] = [];
  private readonly nodes = new Integers();
  private readonly zones = new Integers();
  private readonly zoneByKey = new Map<string | number, number>();

  get count(): number {
    return this.zones.length;
  }

  /** The zone known by `key`. A new one takes the names that `names` gives. */
  zone(key: string | number, names: () => string[]): number {
    let zone = this.zoneByKey.get(key);
    if (zone === undefined) this.zoneByKey.set(key, zone = this.names.push(names()) - 1);
    return zone;
  }

  add(nodes: ArrayLike<number>, zone: number): void {
    for (let k = 0; k < this.width; k++) this.nodes.push(nodes[k]);
    this.zones.push(zone);
  }

  /**
   * Makes one simplex, with all their names, of those that are listed once for each of their zones. Returns
   * the new place of each. Repeats within a zone are kept where `strict`, for the mesh's checks to refuse.
   */
  mergeRepeats(vertices: number, strict: boolean): Int32Array {
    const { width, count } = this;
    const nodes = this.nodes.items;
    const zones = this.zones.items;
    const ofSimplex = zones.slice(0, count);
    const places = new Int32Array(count);
    const table = new Int32Array(2 ** Math.ceil(Math.log2(2 * count + 2))).fill(-1);
    const same = (a: number, b: number): boolean => {
      const others = nodes.subarray(b * width, b * width + vertices);
      return nodes.subarray(a * width, a * width + vertices).every((node) => others.includes(node));
    };
    const hashes = new Int32Array(count);
    let kept = 0;
    for (let simplex = 0; simplex < count; simplex++) {
      let hash = 0;
      for (let k = 0; k < vertices; k++) {
        const mixed = Math.imul(nodes[simplex * width + k] + 1, 0x9e3779b1);
        hash = hash + Math.imul(mixed ^ mixed >>> 15, 0x85ebca6b) | 0;
      }
      let slot = (hash ^ hash >>> 16) & table.length - 1;
      while (table[slot] >= 0 && !(hashes[table[slot]] === hash && same(table[slot], simplex))) {
        slot = slot + 1 & table.length - 1;
      }
      const earlier = table[slot];
      const zone = ofSimplex[simplex];
      if (earlier >= 0 && !(strict && zones[earlier] === zone)) {
        const both = [zones[earlier], zone];
        zones[earlier] = this.zone(both.join("+"), () => [...new Set(both.flatMap((z) => this.names[z]))]);
        places[simplex] = earlier;
        continue;
      }
      for (let k = 0; k < width; k++) nodes[kept * width + k] = nodes[simplex * width + k];
      zones[kept] = zone;
      hashes[kept] = hash;
      places[simplex] = table[slot] = kept++;
    }
    this.nodes.length = kept * width;
    this.zones.length = kept;
    return places;
  }

  simplices(): Simplices {
    return {
      width: this.width,
      nodes: this.nodes.view(),
      zones: this.zones.view().slice(),
      names: this.names,
    };
  }
}

/** The two triangles of a quadrangle for each diagonal. Nodes 4 to 7 lie on its sides, and 8 on the diagonal. */
const HALVES = [[[0, 1, 2, 4, 5, 8], [0, 2, 3, 8, 6, 7]], [[0, 1, 3, 4, 8, 7], [1, 2, 3, 5, 6, 8]]];

export class Elements {
  /** Three coordinates per node. */
  readonly points: number[] = [];
  /** By dimension. */
  readonly lists: readonly SimplexList[] = [0, 1, 2, 3].map(() => new SimplexList());
  /** The first triangle of each quadrangle. */
  private quadrangles: number[] = [];

  constructor(private readonly name: string) {}

  get nodeCount(): number {
    return this.points.length / 3;
  }

  /** The dimension of the cells. */
  get dimension(): number {
    return this.lists[3].count > 0 ? 3 : 2;
  }

  /** The zone of a dimension that answers to `name`, or to nothing. */
  zoneNamed(dimension: number, name?: string): number {
    return this.lists[dimension].zone(`"${name ?? ""}`, () => name ? [name] : []);
  }

  markNode(node: number, name: string): void {
    this.addSimplex(0, [node], this.zoneNamed(0, name));
  }

  /** Adds a linear or quadratic simplex, told apart by the number of its nodes. */
  addSimplex(dimension: number, nodes: ArrayLike<number>, zone: number): void {
    const list = this.lists[dimension];
    const width = dimension < 2 ? dimension + 1 : nodes.length;
    list.width ||= width;
    if (list.width !== width) {
      throw new InputError(
        `${this.name}: it mixes linear and quadratic elements. Mesh the whole part at one order.`,
      );
    }
    list.add(nodes, zone);
  }

  /** Adds a quadrangle of 4, 8 or 9 nodes as two triangles, cut along the diagonal that shapes them best. */
  addQuadrangle(given: ArrayLike<number>, zone: number): void {
    const nodes = Array.from(given);
    const { points } = this;
    const at = (k: number, axis: number): number => points[3 * nodes[k] + axis];
    const area = ([a, b, c]: number[]): number =>
      (at(b, 0) - at(a, 0)) * (at(c, 1) - at(a, 1)) - (at(b, 1) - at(a, 1)) * (at(c, 0) - at(a, 0));
    const [first, second] = HALVES.map(([a, b], k) => ({
      inside: area(a) * area(b) > 0,
      length: Math.hypot(at(k, 0) - at(k + 2, 0), at(k, 1) - at(k + 2, 1)),
    }));
    const useSecond = first.inside === second.inside
      ? second.length < first.length * (1 - 1e-9)
      : second.inside;
    const diagonal = Number(useSecond);
    if (nodes.length > 4) {
      // The diagonal is straight. A quadrangle's own centre node need not lie on it, and goes unused.
      nodes[8] = points.push(...[0, 1, 2].map((axis) =>
            (at(diagonal, axis) + at(diagonal + 2, axis)) / 2
          )) / 3 - 1;
    }
    this.quadrangles.push(this.lists[2].count);
    for (const half of HALVES[diagonal]) {
      this.addSimplex(2, half.slice(0, nodes.length === 4 ? 3 : 6).map((k) => nodes[k]), zone);
    }
  }

  /** Merges cells that are listed once for each of their zones, and returns the new place of each. */
  mergeRepeatedCells(): Int32Array {
    const places = this.lists[this.dimension].mergeRepeats(this.dimension + 1, true);
    this.quadrangles = [...new Set(this.quadrangles.map((first) => places[first]))];
    return places;
  }

  toMesh(log: Log): Mesh {
    // A mark that is listed twice would carry its load twice.
    this.lists.slice(0, this.dimension).forEach((list, dimension) => list.mergeRepeats(dimension + 1, false));
    const raw = {
      points: Float64Array.from(this.points),
      simplices: this.lists.map((list) => list.simplices()),
    };
    const mesh = buildMesh(this.name, raw, log);
    if (this.quadrangles.length > 0 && mesh.dimension === 2) {
      log.notice(
        `${this.name}: split ${counted(this.quadrangles.length, "quadrangle")} into two triangles each.`,
      );
    }
    return mesh;
  }
}

/** Finds items by the numbers that a file gives them, which need not be dense or in order. */
export class TagIndex {
  private readonly dense = new Integers();
  private readonly sparse = new Map<number, number>();
  private count = 0;

  /** The index given to `tag`, or -1. */
  get(tag: number): number {
    const index = tag >= 0 && tag < this.dense.length ? this.dense.items[tag] : -1;
    return index >= 0 ? index : this.sparse.get(tag) ?? -1;
  }

  set(tag: number, index: number): void {
    if (tag < 0 || tag > 8 * ++this.count + 2 ** 22) this.sparse.set(tag, index);
    else {
      while (this.dense.length <= tag) this.dense.push(-1);
      this.dense.items[tag] = index;
    }
  }
}
