// deno-lint-ignore-file verbatim-module-syntax
/**
 * Every package that a command may come to load. Deno looks a package up in the registry when it first meets it, and
 * with lazy dynamic imports it would do that in the middle of a run. Here it meets them all before the first start.
 * TypeScript drops an import that is not used, so none of them is loaded.
 */
import * as _constrainautor from "@kninnug/constrainautor";
import * as _parseXml from "@rgrove/parse-xml";
import * as _toJsonSchema from "@valibot/to-json-schema";
import * as _d3Dsv from "d3-dsv";
import * as _delaunator from "delaunator";
import * as _diff from "diff";
import * as _earcut from "earcut";
import * as _fastestLevenshtein from "fastest-levenshtein";
import * as _flatbush from "flatbush";
import * as _jsColormapsEs from "js-colormaps-es";
import * as _jsep from "jsep";
import * as _jsoncParser from "jsonc-parser";
import * as _simplifier from "meshoptimizer/simplifier";
import * as _robustPredicates from "robust-predicates";
import * as _sax from "sax";
import * as _svgpath from "svgpath";
import * as _valibot from "valibot";
import * as _yauzl from "yauzl";
