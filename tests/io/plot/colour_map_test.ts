import assert from "node:assert/strict";
import { colourAt, colourMap, colourMapNames, DEFAULT_COLOUR_MAP } from "../../../io/plot/colour_map.ts";
import { assertRefused } from "../../support/assertions.ts";
import { canRun } from "../../support/environment.ts";

// Debian's matplotlib belongs to the system's Python, which need not be the first on the path.
const python = ["/usr/bin/python3", "python3"].find((command) => canRun(command, "-c", "import matplotlib"));
/** Maps that came with matplotlib 3.10 and later. */
const NEWER = /^(berlin|managua|vanimo|okabe_ito)(_r)?$/;

Deno.test({
  name: "every colour of every map is matplotlib's",
  ignore: !python && !Deno.env.has("LODESTONE_TEST_ALL"),
  fn() {
    const script = "import json, matplotlib; print(json.dumps(" +
      "{name: (255 * map(range(map.N))[:, :3]).tolist() for name, map in matplotlib.colormaps.items()}))";
    const { stdout } = new Deno.Command(python, { args: ["-c", script] }).outputSync();
    const maps = Object.entries(JSON.parse(new TextDecoder().decode(stdout)));
    assert(maps.length >= 166);
    for (const [name, expected] of maps.filter(([name]) => !NEWER.test(name))) {
      const actual = colourMap(name).colours.flat();
      assert.equal(actual.length, 3 * expected.length, name);
      assert(expected.flat().every((part, i) => Math.abs(part - actual[i]) < 0.52), name);
    }
  },
});

Deno.test("every listed name is a map, the default and second spellings among them", () => {
  const names = colourMapNames();
  assert(names.includes(DEFAULT_COLOUR_MAP) && names.includes("gist_grey_r"));
  for (const name of names) assert(colourMap(name).colours.length >= 8, name);
  assert.deepEqual(colourMap("grey_r").colours, colourMap("gray").colours.toReversed());
});

Deno.test("a qualitative map has equal bands, and its ends hold beyond the range", () => {
  const map = colourMap("tab10");
  for (const fraction of [-1, 0, 0.099]) assert.deepEqual(colourAt(map, fraction), [0x1f, 0x77, 0xb4]);
  assert.deepEqual(colourAt(map, 0.101), [0xff, 0x7f, 0x0e]);
  assert.deepEqual(colourAt(map, 1), [0x17, 0xbe, 0xcf]);
});

Deno.test("an unknown map is refused, with the nearest name", async () => {
  await assertRefused(() => colourMap("virdis"), /no colour map "virdis"/, /Did you mean "viridis"/);
  await assertRefused(() => colourMap("rdbu_r"), /Did you mean "RdBu_r"/);
  await assertRefused(() => colourMap("berlin_r"), /newer than/);
  for (const name of ["", "_r", "jet_r_r", "colors", "constructor"]) {
    await assertRefused(() => colourMap(name), /no colour map/);
  }
});
