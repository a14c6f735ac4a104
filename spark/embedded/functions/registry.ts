import { logicalAggregates } from './aggregates/logical.js';
import { percentileAggregates } from './aggregates/percentiles.js';
import { statisticalAggregates } from './aggregates/statistics.js';
import { totalAggregates } from './aggregates/totals.js';
import { valueAggregates } from './aggregates/values.js';
import { arithmeticFunctions } from './arithmetic.js';
import { arrayFunctions } from './collections/arrays.js';
import { higherOrderFunctions } from './collections/higher-order.js';
import { mapFunctions } from './collections/maps.js';
import { searchFunctions } from './collections/searching.js';
import { sequenceFunctions } from './collections/sequence.js';
import { comparisonFunctions } from './comparison.js';
import { conditionalFunctions } from './conditional.js';
import { constructorFunctions } from './constructors.js';
import { DATETIME_TABLES } from './datetime/index.js';
import type { FunctionDefinition, FunctionTable } from './define.js';
import { csvFunctions } from './formats/csv.js';
import { jsonFunctions } from './formats/json.js';
import { urlFunctions } from './formats/url.js';
import { generatorFunctions } from './generators.js';
import { hashFunctions } from './hashes/index.js';
import { logicFunctions } from './logic.js';
import { MATH_TABLES } from './math/index.js';
import { sessionFunctions } from './session.js';
import { STRING_TABLES } from './strings/index.js';
import { windowFunctions } from './windows.js';

/** Every built-in function, by the heading that the docs list it under. */
export const FAMILIES: Readonly<Record<string, readonly FunctionTable[]>> = {
  Aggregates: [totalAggregates, logicalAggregates, valueAggregates, statisticalAggregates, percentileAggregates],
  'Window functions': [windowFunctions],
  Generators: [generatorFunctions],
  'Arrays and maps': [arrayFunctions, searchFunctions, sequenceFunctions, mapFunctions, higherOrderFunctions],
  Conditions: [comparisonFunctions, logicFunctions, conditionalFunctions],
  Constructors: [constructorFunctions],
  'Dates and times': DATETIME_TABLES,
  Hashes: [hashFunctions],
  'JSON, CSV and URLs': [jsonFunctions, csvFunctions, urlFunctions],
  Mathematics: [arithmeticFunctions, ...MATH_TABLES],
  Session: [sessionFunctions],
  Strings: STRING_TABLES,
};

function byEveryName(): Map<string, FunctionDefinition> {
  const functions = new Map<string, FunctionDefinition>();
  for (const [main, definition] of Object.values(FAMILIES)
    .flat()
    .flatMap((table) => Object.entries(table))) {
    for (const name of [main, ...(definition.aliases ?? [])]) {
      if (functions.has(name)) throw new Error(`The function ${name} is defined twice.`);
      functions.set(name, definition);
    }
  }
  return functions;
}

export const BUILT_INS: ReadonlyMap<string, FunctionDefinition> = byEveryName();
