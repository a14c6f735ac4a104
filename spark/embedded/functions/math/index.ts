import { bitFunctions } from './bits.js';
import { elementaryFunctions } from './elementary.js';
import { floatVectorFunctions } from './float-vectors.js';
import { randomFunctions } from './random.js';
import { roundingFunctions } from './rounding.js';

export const MATH_TABLES = [
  bitFunctions,
  elementaryFunctions,
  floatVectorFunctions,
  randomFunctions,
  roundingFunctions,
];
