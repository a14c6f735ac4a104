import { blame } from '../plan/blame.js';
import { parseQuery } from '../parser/parse.js';
import type { Cluster } from '../plan/cluster.js';
import { notOnCluster } from '../plan/errors.js';
import { type Expression, alias, column } from '../plan/expression.js';
import {
  type MlTransform,
  type Pipe,
  type Relation,
  type Sql,
  type View,
  type Views,
  inputsOf,
} from '../plan/relation.js';
import { itemAt } from '../plan/ordinals.js';
import { type StructType, sameName } from '../plan/types.js';
import { dotted } from './encode/expressions.js';
import { expressionsIn, rewriteExpressions } from './encode/rewrite.js';
import { encodeStep } from './encode/steps.js';
import { type FileServices, encodeRead } from './files.js';
import { liftUdfs } from './javascript/lift.js';
import { withLimitBelowUdfs } from './javascript/limits.js';
import { type Names, callsUdf, withRegisteredUdfs } from './javascript/registered.js';
import { OPERATOR_TYPES, fetchMessage, framesIn, paramsMessage } from './ml.js';
import { uploadRows } from './uploads.js';
import { tableMessage, viewsNamedIn } from './views.js';
import type { Message } from './wire/protocol.js';

/** Above any frame's id. */
const FIRST_OWN_ID = 2 ** 40;

/** A plan as the server takes it. */
export interface Encoded {
  readonly relation: Message;
  /** The views that its SQL needs. */
  readonly views: Views;
  /** For each frame whose columns have been through a script: the id of the node that has them now. */
  readonly moved: ReadonlyMap<number, number>;
  readonly hasUpload: boolean;
}

export interface TranslatorServices extends FileServices {
  readonly cluster: Cluster;
  isCached(plan: Relation): boolean;
  schemaOf(encoded: Encoded): Promise<StructType>;
  /** Makes the server hold a plan, resolved, under a view's name. */
  keep(encoded: Encoded): Promise<string>;
  /** The SQL that pipes a view's rows through a program. */
  pipeSql(pipe: Pipe, view: string): Promise<string>;
}

const NO_NAMES: Names = { views: new Map(), functions: new Map() };

export function plainRelation(relation: Message, views: Views = NO_NAMES.views): Encoded {
  return { relation, views, moved: new Map(), hasUpload: false };
}

function framesBelow(plan: Relation): number[] {
  const seen = new Set([plan]);
  for (const node of seen) for (const input of inputsOf(node)) seen.add(input);
  return [...seen].flatMap(({ frameId }) => frameId ?? []);
}

/** Turns plans into the protocol's relations. What that takes of the server, such as an upload, happens once for a plan. */
export class Translator {
  readonly #services: TranslatorServices;
  readonly #known = new WeakMap<Relation, Promise<Encoded>>();
  readonly #settled = new WeakMap<Relation, Encoded>();
  #nextId = FIRST_OWN_ID;
  #scalars: Set<string> | undefined;

  constructor(services: TranslatorServices) {
    this.#services = services;
  }

  encode(plan: Relation, outer = NO_NAMES): Promise<Encoded> {
    let encoded = this.#known.get(plan);
    if (!encoded) {
      const names = { views: plan.views ?? outer.views, functions: plan.functions ?? outer.functions };
      // A turn of the microtask queue for each step keeps a long chain off the stack.
      encoded = Promise.resolve()
        .then(async () => this.#identified(plan, await this.#encodeNode(plan, names)))
        .catch((error: unknown) => Promise.reject(blame(error as Error, { builtAt: plan.builtAt })));
      encoded.then(
        (done) => this.#settled.set(plan, done),
        () => this.#known.delete(plan),
      );
      this.#known.set(plan, encoded);
    }
    return encoded;
  }

  /** The plan's encoding, if it has one already. */
  settled(plan: Relation): Encoded | undefined {
    return this.#settled.get(plan);
  }

  /** A statement always goes as text. */
  encodeStatement(statement: Sql): Promise<Encoded> {
    return this.#encodeStep(statement, { ...NO_NAMES, views: statement.views ?? NO_NAMES.views });
  }

  /** One request's worth of parts. A part that needs another version of a view than the rest is resolved by itself first. */
  async #together(
    parts: readonly Encoded[],
    own: Views = NO_NAMES.views,
  ): Promise<Omit<Encoded, 'relation'> & { relations: Message[] }> {
    const views = new Map<string, View>(own);
    const relations: Message[] = [];
    for (const part of parts) {
      const clashes = [...part.views].some(([key, view]) => (views.get(key) ?? view) !== view);
      relations.push(
        clashes ? { ...tableMessage(await this.#services.keep(part)), common: part.relation.common } : part.relation,
      );
      if (!clashes) for (const [key, view] of part.views) views.set(key, view);
    }
    const moved = parts.length === 1 ? parts[0].moved : new Map(parts.flatMap((part) => [...part.moved]));
    return { relations, views, moved, hasUpload: parts.some(({ hasUpload }) => hasUpload) };
  }

  #identified({ frameId }: Relation, encoded: Encoded): Encoded {
    const { relation } = encoded;
    if (frameId === undefined && relation.common) return encoded;
    const own = relation.common ? { project: { input: relation, expressions: [{ unresolvedStar: {} }] } } : relation;
    return { ...encoded, relation: { ...own, common: { planId: frameId ?? this.#nextId++ } } };
  }

  async #scalarFunctions(): Promise<ReadonlySet<string>> {
    return (this.#scalars ??= new Set(
      (await this.#services.local.functions()).filter(({ isScalar }) => isScalar).map(({ name }) => name),
    ));
  }

  async #encodeNode(plan: Relation, names: Names): Promise<Encoded> {
    const services = this.#services;
    const schemaOf = async (input: Relation): Promise<StructType> => services.schemaOf(await this.encode(input, names));
    switch (plan.kind) {
      case 'rows': {
        const { source } = plan;
        if (source.onCluster) return this.encode(await source.onCluster(), names);
        return plainRelation(await uploadRows(await source.schema(), source.batches(), services.channel));
      }
      case 'read': {
        const { relation, isUploaded } = await encodeRead(plan, services);
        return { ...plainRelation(relation), hasUpload: isUploaded };
      }
      case 'table':
        return plainRelation(tableMessage(dotted(plan.name)), this.#viewsFor([dotted(plan.name)], names));
      case 'derived':
        return this.encode(await plan.build(await schemaOf(plan.input)), names);
      case 'mlStore':
        return this.encode(plan.input, names);
      case 'mlTransform':
        return this.#encodeTransform(plan, names, schemaOf);
      case 'mlFetch': {
        const { relations, ...rest } = await this.#together(
          await Promise.all(framesIn(plan.methods).map((frame) => this.encode(frame))),
        );
        return { ...rest, relation: { mlRelation: { fetch: fetchMessage(plan.target, plan.methods, relations) } } };
      }
      case 'pipe': {
        const query = await services.pipeSql(plan, await services.keep(await this.encode(plan.input, names)));
        return plainRelation({ sql: { query } });
      }
      case 'limit': {
        const limit = withLimitBelowUdfs(withRegisteredUdfs(plan, names), names, {
          scalars: await this.#scalarFunctions(),
          isCached: (input) => services.isCached(input),
        });
        return this.#encodeStep(limit, names);
      }
      case 'sql':
        return callsUdf(plan.text, names) ? this.encode(parseQuery(plan.text), names) : this.#encodeStep(plan, names);
      default: {
        const step = withRegisteredUdfs(plan, names);
        const lifted = await liftUdfs(step, schemaOf);
        if (!lifted) {
          const renaming = await this.#withoutAliasedKeys(step, schemaOf);
          return this.#encodeStep(renaming ?? (await this.#withoutPositions(step, schemaOf)), names);
        }
        const through = await this.encode(lifted.input, names);
        const moved = new Map(
          framesBelow(inputsOf(step)[0]).map((id) => [id, through.relation.common.planId as number]),
        );
        this.#known.set(lifted.input, Promise.resolve({ ...through, moved }));
        return this.encode(lifted.step, names);
      }
    }
  }

  #viewsFor(texts: readonly string[], names: Names): Views {
    const views = viewsNamedIn(texts, names.views);
    const calling = [...views.values()].find((view) => view.kind === 'query' && callsUdf(view.text, names));
    if (calling)
      throw notOnCluster(`a JavaScript UDF in the SQL of the view ${calling.name}`, 'Make the view from a DataFrame.');
    return views;
  }

  /** Before 4.3, a key with an alias may match none of the grouping sets, and come back null. So it is named last. */
  async #withoutAliasedKeys(
    step: Relation,
    schemaOf: (input: Relation) => Promise<StructType>,
  ): Promise<Relation | undefined> {
    if (step.kind !== 'aggregate' || !step.sets || !step.keys.some(({ kind }) => kind === 'alias')) return undefined;
    if (await this.#services.channel.isAtLeast(4, 3)) return undefined;
    const keys = step.keys.map((key) => (key.kind === 'alias' ? key.child : key));
    const input: Relation = { ...step, keys, frameId: undefined };
    const columns = (await schemaOf(input)).fields.map(({ name }, index) => {
      const key = step.keys.at(index);
      return key?.kind === 'alias' ? key.names[0] : name;
    });
    return { kind: 'named', input, columns };
  }

  /** The protocol finds a column by its name, so columns that share one are told apart first. */
  async #withoutPositions(step: Relation, schemaOf: (input: Relation) => Promise<StructType>): Promise<Relation> {
    if (!('input' in step) || !expressionsIn(step).some(({ kind }) => kind === 'columnAt')) return step;
    const names = (await schemaOf(step.input)).fields.map(({ name }) => name);
    const unique = names.map((name, index) =>
      names.filter((other) => sameName(other, name)).length > 1 ? `${name}#${index}` : name,
    );
    const isRenamed = unique.some((name, index) => name !== names[index]);
    const restored = (item: Expression): Expression =>
      item.kind === 'columnAt' ? alias(item, names[item.index]) : item;
    const named = isRenamed && step.kind === 'select' ? { ...step, items: step.items.map(restored) } : step;
    const input: Relation = isRenamed ? { kind: 'named', input: step.input, columns: unique } : step.input;
    const byName = {
      ...rewriteExpressions(named, (node) => (node.kind === 'columnAt' ? column(itemAt(unique, node.index)) : node)),
      input,
    };
    return isRenamed && ['filter', 'sort'].includes(step.kind)
      ? { kind: 'named', input: { ...byName, frameId: undefined }, columns: names }
      : byName;
  }

  async #encodeStep(step: Relation, names: Names): Promise<Encoded> {
    const expressions = expressionsIn(step);
    const texts = [
      ...expressions.flatMap((node) => (node.kind === 'sqlText' ? node.text : [])),
      ...(step.kind === 'sql' ? [step.text] : []),
    ];
    const subqueries = expressions.flatMap((node) => (node.kind === 'subquery' ? [node.query] : []));
    const hasInSubquery = expressions.some((node) => node.kind === 'subquery' && node.form === 'in');
    if (hasInSubquery && !(await this.#services.channel.isAtLeast(4, 1)))
      throw notOnCluster('isin with a DataFrame before Spark 4.1', 'Use a semi join, or IN in SQL.');
    const inputs = inputsOf(step);
    const parts = await Promise.all([...inputs, ...subqueries].map((input) => this.encode(input, names)));
    const { relations, ...rest } = await this.#together(parts, this.#viewsFor(texts, names));
    if (
      rest.hasUpload &&
      [...expressions.flatMap((node) => (node.kind === 'call' ? node.name : [])), ...texts].some((text) =>
        /input_file_name/i.test(text),
      )
    )
      throw notOnCluster('input_file_name over files that were uploaded');
    const root = encodeStep(step, relations, {
      frameId: step.frameId,
      planIdOf: ({ frameId }) => rest.moved.get(frameId!) ?? frameId!,
    });
    if (subqueries.length === 0) return { ...rest, relation: root };
    return {
      ...rest,
      relation: {
        withRelations: {
          root: { ...root, common: { planId: this.#nextId++ } },
          references: relations.slice(inputs.length),
        },
      },
    };
  }

  async #encodeTransform(
    { input, stage }: MlTransform,
    names: Names,
    schemaOf: (input: Relation) => Promise<StructType>,
  ): Promise<Encoded> {
    if (!stage.onCluster) {
      const columns = stage.newColumns(await schemaOf(input));
      return this.encode(
        columns.reduce<Relation>((below, added) => ({ kind: 'withColumns', input: below, columns: [added] }), input),
        names,
      );
    }
    const [{ operator, model }, below] = [
      await stage.onCluster(this.#services.cluster),
      await this.encode(input, names),
    ];
    const target =
      model === undefined
        ? { transformer: { ...operator, type: OPERATOR_TYPES.transformer } }
        : { objRef: { id: model } };
    return {
      ...below,
      relation: { mlRelation: { transform: { ...target, input: below.relation, params: paramsMessage(operator) } } },
    };
  }
}
