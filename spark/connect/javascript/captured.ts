import { Session } from 'node:inspector';
import type { Message } from '../wire/protocol.js';

const SLOT = Symbol.for('typespark.captured');
const IN_SLOT = `globalThis[Symbol.for('${SLOT.description}')]`;

/** Reads the variables that functions have closed over. Only the debugger's protocol can. */
export class CapturedVariables {
  readonly #session = new Session();

  constructor() {
    this.#session.connect();
  }

  /** Each of these names that is in a scope around the function, with its value. */
  of(fn: object, names: Iterable<string>): Map<string, unknown> {
    const [wanted, found] = [new Set(names), new Map<string, unknown>()];
    if (wanted.size === 0) return found;
    Reflect.set(globalThis, SLOT, fn);
    const { result } = this.#post('Runtime.evaluate', { expression: IN_SLOT });
    const list = (this.#properties(result).internalProperties as Message[]).find(({ name }) => name === '[[Scopes]]');
    const scopes = list ? (this.#properties(list.value).result as Message[]) : [];
    for (const { value: scope } of scopes) {
      if (!scope?.objectId || scope.description === 'Global') continue;
      for (const { name, value } of this.#properties(scope).result as Message[]) {
        if (wanted.delete(name)) found.set(name, this.#valueOf(value, result));
      }
    }
    return found;
  }

  close(): void {
    Reflect.deleteProperty(globalThis, SLOT);
    this.#session.disconnect();
  }

  /** A session in the same thread answers before `post` returns. */
  #post(method: string, params: object): Message {
    let outcome: Message | undefined;
    this.#session.post(method, params, (error, result) => (outcome = error ? { error } : result));
    if (outcome!.error) throw outcome!.error;
    return outcome!;
  }

  #properties({ objectId }: Message): Message {
    return this.#post('Runtime.getProperties', { objectId, ownProperties: true });
  }

  #valueOf({ objectId, value, unserializableValue }: Message = {}, context: Message): unknown {
    const functionDeclaration = `function (value) { ${IN_SLOT} = value; }`;
    this.#post('Runtime.callFunctionOn', {
      objectId: context.objectId,
      functionDeclaration,
      arguments: [{ objectId, value, unserializableValue }],
    });
    return Reflect.get(globalThis, SLOT);
  }
}
