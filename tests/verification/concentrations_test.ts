import { testCases } from "./case.ts";
import { CASES } from "./concentrations.ts";

testCases(CASES);
