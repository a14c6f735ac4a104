export * from './api/functions/built-ins.generated.js';
export * from './api/functions/columns.js';
export { type UserDefinedFunction, udf } from './api/functions/udf.js';
export * from './api/functions/scalars.js';
export * from './api/functions/formats.js';
