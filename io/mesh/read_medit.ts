/** Reads Medit's .mesh text format. The reference number of an element is its name. */
import { Elements } from "./elements.ts";
import type { Scanner } from "./scanner.ts";

/** The dimension and the number of nodes of each kind of element. */
const KINDS: ReadonlyMap<string, readonly [number, number]> = new Map([
  ["edges", [1, 2]],
  ["triangles", [2, 3]],
  ["quadrilaterals", [2, 4]],
  ["tetrahedra", [3, 4]],
]);
const OTHER_CELLS =
  /^(hexah?edra|prisms|pyramids|pentahedra|polygons|polyhedra|(triangles|quadrilaterals|tetrahedra|hexahedra|prisms|pyramids)[pq]\d)$/;

function zoneOf(elements: Elements, dimension: number, reference: number): number {
  return elements.lists[dimension].zone(reference, () => [String(reference)]);
}

export function readMedit(input: Scanner): Elements {
  const elements = new Elements(input.name);
  const references: number[] = [];
  let space = 3;
  input.expect("MeshVersionFormatted");
  input.whole();
  while (input.more()) {
    const word = input.word();
    const keyword = word.toLowerCase();
    const kind = KINDS.get(keyword);
    if (keyword === "end") break;
    if (keyword === "dimension") {
      space = input.whole();
      if (space !== 2 && space !== 3) input.unexpected("a dimension of 2 or 3", String(space));
    } else if (keyword === "vertices") {
      for (let left = input.checked(input.whole(), "vertices", space + 1); left > 0; left--) {
        elements.points.push(input.decimal(), input.decimal(), space === 3 ? input.decimal() : 0);
        references.push(input.whole());
      }
    } else if (kind) {
      const [dimension, width] = kind;
      const nodes = new Int32Array(width);
      for (let left = input.checked(input.whole(), keyword, width + 1); left > 0; left--) {
        for (let k = 0; k < width; k++) nodes[k] = input.nodeIndex(input.whole(), 1, elements.nodeCount);
        const zone = zoneOf(elements, dimension, input.whole());
        if (keyword === "quadrilaterals") elements.addQuadrangle(nodes, zone);
        else elements.addSimplex(dimension, nodes, zone);
      }
    } else if (OTHER_CELLS.test(keyword)) {
      if (input.whole() !== 0) {
        input.fail(`it holds ${word}. Only linear triangles, quadrilaterals and tetrahedra are read.`);
      }
    } else if (/^[a-z]\w*$/.test(keyword)) {
      while (input.more() && !/^[a-z]/i.test(input.peek())) input.word();
    } else input.unexpected("a keyword such as Triangles", word);
  }
  // Programs give vertices the references of whatever they lie on, so these have names of their own.
  references.forEach((reference, node) => {
    if (reference !== 0) elements.markNode(node, `vertex-${reference}`);
  });
  return elements;
}
