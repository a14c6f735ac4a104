import { distance } from 'fastest-levenshtein';
import { quoteName } from './types.js';

/** A stretch of the user's SQL text. */
export interface Origin {
  readonly text: string;
  readonly start: number;
  readonly end: number;
}

/** An error from an engine. */
export class SparkError extends Error {
  override readonly name = 'SparkError';
  /** Spark's name for this kind of error, such as `UNRESOLVED_COLUMN.WITH_SUGGESTION`. */
  readonly condition: string;

  constructor(condition: string, message: string, options?: ErrorOptions) {
    super(`[${condition}] ${message}`, options);
    this.condition = condition;
  }
}

const EXCERPT_WIDTH = 100;
const located = new WeakSet<SparkError>();

function excerpt({ text, start, end }: Origin): string {
  const lineStart = start === 0 ? 0 : text.lastIndexOf('\n', start - 1) + 1;
  const lineEnd = text.includes('\n', start) ? text.indexOf('\n', start) : text.length;
  const from = Math.max(lineStart, start - EXCERPT_WIDTH);
  const to = Math.min(lineEnd, start + EXCERPT_WIDTH);
  const lineNumber = text.slice(0, start).split('\n').length;
  const carets = ' '.repeat(start - from) + '^'.repeat(Math.max(1, Math.min(end, to) - start));
  return `SQL line ${lineNumber}, column ${start - lineStart + 1}:\n  ${text.slice(from, to).replaceAll('\t', ' ')}\n  ${carets}`;
}

/** Points an error at a place in the user's SQL. The innermost place wins, so the first call counts. */
export function locate<Thrown>(error: Thrown, origin: Origin | undefined): Thrown {
  if (origin && error instanceof SparkError && !located.has(error)) {
    located.add(error);
    const message = `${error.message}\n${excerpt(origin)}`;
    error.stack = error.stack?.replace(error.message, () => message);
    error.message = message;
  }
  return error;
}

/** Runs `work`, pointing any error at `origin`. */
export function at<Result>(origin: Origin | undefined, work: () => Result): Result {
  try {
    return work();
  } catch (error) {
    throw locate(error, origin);
  }
}

/** The refusal of something that Spark has and the embedded engine lacks. */
export function unsupported(what: string, advice = ''): SparkError {
  return new SparkError('UNSUPPORTED_FEATURE', `The embedded engine does not support ${what}. ${advice}`.trim());
}

/** The refusal of something that only the embedded engine does. */
export function notOnCluster(what: string, advice = ''): SparkError {
  return new SparkError('UNSUPPORTED_FEATURE', `On a cluster, typespark does not support ${what}. ${advice}`.trim());
}

export function stopped(): SparkError {
  return new SparkError('OPERATION_CANCELED', 'The query was stopped.');
}

export function illegalArgument(message: string): SparkError {
  return new SparkError('ILLEGAL_ARGUMENT', message);
}

/** A sentence that offers the candidates nearest to a name that was not found, or nothing when there is none. */
export function didYouMean(name: string, candidates: Iterable<string>, most = 5): string {
  const nearest = [...new Set(candidates)]
    .map((candidate) => ({ candidate, gap: distance(name.toLowerCase(), candidate.toLowerCase()) }))
    .sort((left, right) => left.gap - right.gap)
    .slice(0, most)
    .map(({ candidate }) => quoteName(candidate));
  if (nearest.length === 0) return '';
  return ` Did you mean ${nearest.length > 1 ? 'one of ' : ''}${nearest.join(', ')}?`;
}
