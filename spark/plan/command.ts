import type { WriteRequest } from './files.js';
import type { Relation } from './relation.js';

export interface Write extends WriteRequest {
  readonly kind: 'write';
  readonly input: Relation;
}

/** What an engine does for its effect. */
export type Command = Write;
