import { characterFunctions } from './characters.js';
import { joiningFunctions } from './joining.js';
import { searchingFunctions } from './searching.js';
import { sliceFunctions } from './slices.js';

export const STRING_TABLES = [characterFunctions, joiningFunctions, searchingFunctions, sliceFunctions];
