/** Marks a callback that only unusual rows reach, and that so adds no cost. */
export const RARELY = '/*rarely*/';

/** DuckDB's calls that cost more than keeping their result for a second use does. `js_` starts our callbacks. */
const COSTLY_CALL = new RegExp(
  String.raw`(?<!\*/)\b(?:js_\d+|regexp_\w+|json_\w+|to_json|string_split\w*|list_(?:transform|filter|reduce|sort|concat|aggr\w*)|` +
    String.raw`(?:try_)?str[fp]time|[lr]?trim|[lr]pad|upper|lower|replace|translate|format|printf|levenshtein|md5|sha\d+|` +
    String.raw`a?(?:sin|cos|tan)h?|atan2|exp|ln|log10|pow|cbrt|timezone)\(`,
);

/** Whether SQL should be computed once where it is used twice. DuckDB does that itself only outside CASE. */
export function isCostlySql(sql: string): boolean {
  return COSTLY_CALL.test(sql);
}
