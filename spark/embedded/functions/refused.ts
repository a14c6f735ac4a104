export const REFUSED: readonly (readonly [feature: string, names: RegExp])[] = [
  ['XML', /^xpath|_xml$/],
  ['the variant type', /variant|^(try_)?parse_json$/],
  ['geospatial types', /^st_/],
  ['sketches', /^(hll|kll|theta|tuple)_|^count_min_sketch$|^approx_top_k_/],
  ['bitmaps', /^bitmap_/],
  ['Avro', /_avro$/],
  ['Protobuf', /_protobuf$/],
  ['AES', /^(try_)?aes_/],
  ['reflection', /^((try_)?reflect|java_method)$/],
  ['collations', /^collat(e|ions?)$/],
  ['the TIME type', /^(time|current_time|localtime|make_time|(try_)?to_time|time_(diff|trunc|(from|to)_\w+))$/],
  ['blocks of files', /^input_file_block_/],
  ["Spark's own tables", /^sql_keywords$/],
  ['metric views', /^measure$/],
  ["Python workers' logs", /^python_worker_logs$/],
];

/** The feature that a function of Spark's needs and the embedded engine lacks, if there is one. */
export function missingFeature(name: string): string | undefined {
  return REFUSED.find(([, names]) => names.test(name))?.[0];
}
