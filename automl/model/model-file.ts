import { promisify } from 'node:util';
import { gunzip, gzip } from 'node:zlib';
import type { ModelData } from './model-data.js';

export const MODEL_FILE = 'model.typespark';

const FORMAT = 'typespark-model';
const VERSION = 1;
const ARRAYS = { Int32Array, Float32Array, Float64Array };

interface ArrayReference {
  readonly $array: keyof typeof ARRAYS;
  readonly start: number;
  readonly end: number;
}

/** Gzip of a line that names the format, a line of JSON, and the bytes of the arrays that the JSON points into. */
export function encodeModel(model: ModelData): Promise<Buffer> {
  const arrays: Uint8Array[] = [];
  let end = 0;
  const json = JSON.stringify(model, (_, value: unknown) => {
    if (!ArrayBuffer.isView(value)) return value;
    arrays.push(new Uint8Array(value.buffer, value.byteOffset, value.byteLength));
    return { $array: value.constructor.name, start: end, end: (end += value.byteLength) };
  });
  return promisify(gzip)(Buffer.concat([Buffer.from(`${FORMAT} ${VERSION}\n${json}\n`), ...arrays]), { level: 1 });
}

/** A file holds data alone, so loading one runs no code. */
export async function decodeModel(file: Uint8Array, name: string): Promise<ModelData> {
  const bytes = await promisify(gunzip)(file).catch(() => Buffer.alloc(0));
  const jsonStart = bytes.indexOf('\n') + 1;
  const [format, version] = bytes.toString('utf8', 0, Math.min(jsonStart, 100)).trim().split(' ');
  if (format !== FORMAT) throw new Error(`${name} is damaged, or is not a model that typespark saved.`);
  if (Number(version) !== VERSION)
    throw new Error(`${name} has format ${version}, and this typespark reads format ${VERSION}. Update typespark.`);
  const arraysStart = bytes.indexOf('\n', jsonStart) + 1;
  return JSON.parse(bytes.toString('utf8', jsonStart, arraysStart), (_, value: Partial<ArrayReference> | null) => {
    if (!value?.$array || !Object.hasOwn(ARRAYS, value.$array)) return value;
    // The copy starts where an array of any type may.
    const { buffer } = new Uint8Array(bytes.subarray(arraysStart + value.start!, arraysStart + value.end!));
    return new ARRAYS[value.$array](buffer);
  }) as ModelData;
}
