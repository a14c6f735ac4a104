import { setImmediate, setTimeout } from 'node:timers/promises';
import { types } from 'node:util';
import type { ScopeName } from '../../magics/magic.js';
import type { DataFrame } from '../../spark/index.js';
import type { Relation } from '../../spark/plan/relation.js';
import { sendEvent } from './channel.js';
import type { FrameFacts } from './messages.js';
import { rowType } from './schema-types.js';

/** How long a cell waits for the schema of a frame that it mentions, before it is checked without it. */
const SCHEMA_WAIT_MILLISECONDS = 1000;
/** The types of a wider frame would slow every cell that uses it. */
const MOST_TYPED_COLUMNS = 1000;
const KEEPS_COLUMNS = ['filter', 'sort', 'limit', 'sample', 'withColumns'];
const HIDES_STEPS = ['sql', 'table'];

/** Told without loading Spark, and without running a getter or a proxy of the user's. */
function isFrame(value: unknown): value is DataFrame {
  if (typeof value !== 'object' || value === null || types.isProxy(value)) return false;
  return Object.hasOwn(value, 'sparkSession') && 'knownSchema' in value;
}

function mayHaveDropped(plan: Relation): boolean {
  let step = plan;
  while (KEEPS_COLUMNS.includes(step.kind) && 'input' in step && step.input) step = step.input;
  return 'input' in step || 'left' in step || HIDES_STEPS.includes(step.kind);
}

async function factsOf(frame: DataFrame): Promise<FrameFacts | undefined> {
  // The cell's reply goes first.
  await setImmediate();
  const schema = await frame.knownSchema();
  if (!schema || schema.fields.length > MOST_TYPED_COLUMNS) return undefined;
  return { rowType: rowType(schema), hasDropped: mayHaveDropped(frame.plan) };
}

/** Tells the checker the real schema of each top-level variable that holds a Spark frame. */
export class FrameWatch {
  readonly #scope: ScopeName;
  readonly #variables: object;
  readonly #held = new Map<string, { frame: DataFrame; pending?: Promise<void> }>();

  constructor(scope: ScopeName, variables: object) {
    this.#scope = scope;
    this.#variables = variables;
  }

  /** Looks at the frames that it knows and at these names. The checker has just forgotten those in `declared`. */
  update(mentioned: Iterable<string>, declared: Iterable<string>): void {
    for (const name of declared) this.#held.delete(name);
    for (const name of new Set([...mentioned, ...declared, ...this.#held.keys()])) {
      const value: unknown = Object.getOwnPropertyDescriptor(this.#variables, name)?.value;
      const frame = isFrame(value) ? value : undefined;
      if (frame === this.#held.get(name)?.frame) continue;
      this.#held.delete(name);
      this.#tell(name, frame && {});
      if (frame) this.#describe(name, frame);
    }
  }

  forget(): void {
    this.#held.clear();
  }

  /** Waits for the schemas that a cell may need, so that it is checked the same however soon it comes. */
  async settle(code: string): Promise<void> {
    const awaited = [...this.#held].flatMap(([name, { pending }]) => (pending && code.includes(name) ? pending : []));
    if (awaited.length > 0)
      await Promise.race([Promise.all(awaited), setTimeout(SCHEMA_WAIT_MILLISECONDS, undefined, { ref: false })]);
    for (const [name, held] of this.#held) if (code.includes(name)) held.pending = undefined;
  }

  #describe(name: string, frame: DataFrame): void {
    const held: { frame: DataFrame; pending?: Promise<void> } = { frame };
    this.#held.set(name, held);
    // A frame with a fault has no schema. Its first action reports that.
    held.pending = factsOf(frame)
      .catch(() => undefined)
      .then((facts) => {
        held.pending = undefined;
        if (facts && this.#held.get(name) === held) this.#tell(name, facts);
      });
  }

  #tell(name: string, frame: FrameFacts | undefined): void {
    sendEvent({ kind: 'frame', name, scope: this.#scope, frame });
  }
}
