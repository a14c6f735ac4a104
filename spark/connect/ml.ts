import { randomUUID } from 'node:crypto';
import type { ClusterMl, MlMethod, MlOperator } from '../plan/cluster.js';
import { FileOptions } from '../plan/files.js';
import { type DenseMatrix, MATRIX } from '../plan/matrices.js';
import type { Relation } from '../plan/relation.js';
import { SCRATCH_FOLDER, type Settings } from '../plan/settings.js';
import { type DataType, STRING, VECTOR, VOID, arrayOf, field, structOf } from '../plan/types.js';
import type { Vector } from '../plan/vectors.js';
import type { Write } from '../plan/command.js';
import { housekeeping } from './housekeeping.js';
import { Turns } from './turns.js';
import type { Message } from './wire/protocol.js';
import { encodeType } from './wire/types.js';

export const OPERATOR_TYPES = { estimator: 1, transformer: 2, evaluator: 3, model: 4 };

const NOTHING = { null: encodeType(VOID) };

function packed(kind: string, values: ArrayLike<unknown>): Message {
  return { specializedArray: { [kind]: { values: Array.from(values) } } };
}

function typeOfParam(type: string): DataType {
  return type.endsWith('[]')
    ? arrayOf(typeOfParam(type.slice(0, -2)))
    : ({ kind: type === 'long' ? 'bigint' : type } as DataType);
}

function encodeParam(type: string, value: unknown): Message {
  switch (type) {
    case 'int':
      return { integer: value };
    case 'long':
      return { long: String(value) };
    case 'vector':
      return {
        struct: {
          structType: encodeType(VECTOR),
          elements: [{ byte: 1 }, NOTHING, NOTHING, packed('doubles', (value as Vector).toArray())],
        },
      };
    case 'matrix': {
      const { numRows, numCols, values, isTransposed } = value as DenseMatrix;
      const elements = [
        { byte: 1 },
        { integer: numRows },
        { integer: numCols },
        NOTHING,
        NOTHING,
        packed('doubles', values),
        { boolean: isTransposed },
      ];
      return { struct: { structType: encodeType(MATRIX), elements } };
    }
    default:
      if (!type.endsWith('[]')) return { [type]: value };
      return {
        array: {
          elementType: encodeType(typeOfParam(type.slice(0, -2))),
          elements: Array.from(value as unknown[], (item) => encodeParam(type.slice(0, -2), item)),
        },
      };
  }
}

export function paramsMessage({ params }: MlOperator): Message {
  return {
    params: Object.fromEntries(
      Object.entries(params).map(([name, { type, value }]) => [name, encodeParam(type, value)]),
    ),
  };
}

function decodeLiteral(literal: Message): unknown {
  const [[kind, value] = ['null', null]] = Object.entries(literal);
  if (kind === 'specializedArray') return ((Object.values(value)[0] as Message).values ?? []).map(Number);
  if (kind === 'array') return ((value.elements ?? []) as Message[]).map(decodeLiteral);
  return kind === 'long' ? Number(value) : kind === 'null' ? null : value;
}

export function framesIn(methods: readonly MlMethod[]): Relation[] {
  return methods
    .flatMap(({ args = [] }) => args)
    .filter((arg): arg is Relation => typeof arg === 'object' && 'kind' in arg);
}

/** `inputs` are the encoded `framesIn(methods)`. */
export function fetchMessage(id: string, methods: readonly MlMethod[], inputs: readonly Message[]): Message {
  const remaining = [...inputs];
  const argument = (arg: NonNullable<MlMethod['args']>[number]): Message => {
    if (typeof arg !== 'object') return { param: { [typeof arg]: arg } };
    return 'kind' in arg ? { input: remaining.shift() } : { param: encodeParam('double[]', arg) };
  };
  return {
    objRef: { id },
    methods: methods.map(({ name, args = [] }) => ({ method: name, args: args.map(argument) })),
  };
}

export interface MlServices {
  readonly settings: Settings;
  /** Runs the command that is built from these plans, and gives its result. */
  command(plans: readonly Relation[], build: (relations: Message[]) => Message): Promise<Message>;
  write(command: Write): Promise<void>;
}

export class ConnectMl implements ClusterMl {
  readonly #services: MlServices;
  #scratch: string | undefined;
  readonly #turns = new Turns();

  constructor(services: MlServices) {
    this.#services = services;
  }

  async fit(operator: MlOperator, dataset: Relation): Promise<string> {
    const estimator = { ...operator, type: OPERATOR_TYPES.estimator };
    const result = await this.#services.command([dataset], ([input]) => ({
      fit: { estimator, params: paramsMessage(operator), dataset: input },
    }));
    return result.operatorInfo.objRef.id;
  }

  async evaluate(operator: MlOperator, dataset: Relation): Promise<number> {
    const evaluator = { ...operator, type: OPERATOR_TYPES.evaluator };
    const result = await this.#services.command([dataset], ([input]) => ({
      evaluate: { evaluator, params: paramsMessage(operator), dataset: input },
    }));
    return decodeLiteral(result.param) as number;
  }

  async fetch(model: string, methods: readonly MlMethod[]): Promise<unknown> {
    const result = await this.#services.command(framesIn(methods), (inputs) => ({
      fetch: fetchMessage(model, methods, inputs),
    }));
    return result.summary ?? decodeLiteral(result.param);
  }

  async write(id: string, path: string): Promise<void> {
    await this.#services.command([], () => ({ write: { objRef: { id }, path, shouldOverwrite: true } }));
  }

  async read(name: string, path: string): Promise<string> {
    const result = await this.#services.command([], () => ({
      read: { operator: { name, type: OPERATOR_TYPES.model }, path },
    }));
    return result.operatorInfo.objRef.id;
  }

  /** If this fails, the model goes with the session. */
  release(id: string): void {
    void housekeeping(() => this.#services.command([], () => ({ delete: { objRefs: [{ id }] } })));
  }

  withScratch<Outcome>(use: (path: string) => Promise<Outcome>): Promise<Outcome> {
    const path = (this.#scratch ??= `${this.#services.settings.get(SCRATCH_FOLDER)}/${randomUUID()}`);
    return this.#turns.take(() => use(path));
  }

  /** The protocol cannot delete a folder, so it is overwritten with nothing. */
  async emptyScratch(): Promise<void> {
    if (!this.#scratch) return;
    const schema = structOf([field('value', STRING)]);
    const input: Relation = { kind: 'rows', source: { schema: () => Promise.resolve(schema), batches: () => [] } };
    await this.#services.write({
      kind: 'write',
      input,
      path: this.#scratch,
      format: 'text',
      mode: 'overwrite',
      options: new FileOptions(),
      partitionBy: [],
    });
  }
}
