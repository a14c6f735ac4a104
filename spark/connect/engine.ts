import type { Cluster, ClusterInfo } from '../plan/cluster.js';
import type { Command, FunctionInfo, TableInfo } from '../plan/command.js';
import { parseEndpoint } from '../plan/endpoint.js';
import type { Engine, ProvisionalSchema, Result } from '../plan/engine.js';
import { notOnCluster } from '../plan/errors.js';
import type { Relation, Sql, View, Views } from '../plan/relation.js';
import { REMOTE, type Settings } from '../plan/settings.js';
import { viewKey } from '../plan/table-names.js';
import { type StructType, structOf } from '../plan/types.js';
import type { Batch } from '../plan/values/value.js';
import { blameOnCluster } from './blame.js';
import { needsClient, writeOnClient } from './client-formats.js';
import { encodeCommand } from './encode/commands.js';
import { housekeeping } from './housekeeping.js';
import { Scripts } from './javascript/scripts.js';
import type { Library } from './javascript/travel.js';
import { learnSchema } from './learned-schemas.js';
import { ConnectMl } from './ml.js';
import { ServerSettings } from './server-settings.js';
import { type Encoded, Translator, plainRelation } from './translator.js';
import { OWN_VIEW_PREFIX, ServerViews, tableMessage } from './views.js';
import { decodeBatch } from './wire/arrow.js';
import { Channel } from './wire/channel.js';
import { isOutage } from './wire/errors.js';
import type { Message } from './wire/protocol.js';
import { decodeType } from './wire/types.js';

const EXPLAIN_SIMPLE = 1;

export interface ConnectParts {
  readonly settings: Settings;
  /** Reads the files that only the client can see. */
  readonly local: Engine;
  readonly library: Library;
  views(): readonly View[];
}

async function* withoutOwnViews(batches: AsyncIterable<Batch>): AsyncGenerator<Batch> {
  for await (const { length, columns } of batches) {
    const isOwn = (row: number): boolean =>
      columns.some((column) => typeof column[row] === 'string' && column[row].startsWith(OWN_VIEW_PREFIX));
    const kept = [...Array(length).keys()].filter((row) => !isOwn(row));
    yield { length: kept.length, columns: columns.map((column) => kept.map((row) => column[row])) };
  }
}

/** Runs plans on a Spark cluster, through Spark Connect. */
export class ConnectEngine implements Cluster {
  readonly ml: ConnectMl;
  readonly #parts: ConnectParts;
  readonly #channel: Channel;
  readonly #serverSettings: ServerSettings;
  readonly #views: ServerViews;
  readonly #translator: Translator;
  readonly #kept = new WeakMap<Encoded, Promise<string>>();
  readonly #cached = new Set<Relation>();
  #schemas = { version: -1, known: new WeakMap<Encoded, StructType>() };
  #learned = new WeakMap<Relation, StructType>();
  /** Changes to the cache, which the next action makes first. */
  #cacheChanges: (() => Promise<unknown>)[] = [];
  #keptCount = 0;

  constructor(parts: ConnectParts) {
    const { settings, local, library } = (this.#parts = parts);
    const channel = (this.#channel = new Channel(parseEndpoint(settings.get(REMOTE)!)));
    const scripts = new Scripts(channel, settings, library);
    this.#serverSettings = new ServerSettings(settings, channel);
    this.#views = new ServerViews((command) => this.#finish(channel.execute({ command })), parts.views);
    this.#translator = new Translator({
      settings,
      channel,
      local,
      cluster: this,
      check: (relation) => this.#check(relation),
      isCached: (plan) => this.#cached.has(plan),
      schemaOf: (encoded) => this.#schemaOf(encoded),
      keep: (encoded) => this.#keep(encoded),
      pipeSql: (pipe, view) => scripts.pipeSql(pipe, view),
    });
    this.ml = new ConnectMl({
      settings,
      command: async (plans, build) =>
        (await this.#command(plans, (relations) => ({ mlCommand: build(relations) }))).mlCommandResult,
      write: (command) => this.run(command),
    });
    process.once('beforeExit', this.#closeAtExit);
  }

  async describe(): Promise<ClusterInfo> {
    await this.#channel.open();
    const { endpoint, server, sessionId } = this.#channel;
    return { address: endpoint.address, version: server!.version, sessionId };
  }

  limitsInOrder(): Promise<boolean> {
    return this.#channel.isAtLeast(4, 2);
  }

  schema(plan: Relation): Promise<StructType> {
    return this.#blaming(plan, () => this.#analyzedSchema(plan));
  }

  knownSchema(plan: Relation): Promise<StructType | undefined> {
    const encoded = this.#translator.settled(plan);
    return Promise.resolve(
      plan.kind === 'rows' ? plan.source.knownSchema : encoded && this.#schemas.known.get(encoded),
    );
  }

  /** The client's analyzer works out the steps above the frames whose schemas the server has given. */
  peekSchema(plan: Relation): Promise<ProvisionalSchema | undefined> {
    return this.#parts.local.peekSchema(plan, this.#learned);
  }

  async execute(plan: Relation): Promise<Result> {
    await this.#changeCache();
    const { schema, batches } = await this.#blaming(plan, async () => this.#query(await this.#translator.encode(plan)));
    learnSchema(this.#learned, plan, schema);
    const explain = (error: unknown): Promise<unknown> => blameOnCluster(error, plan, () => Promise.resolve());
    async function* explained(): AsyncGenerator<Batch> {
      try {
        yield* batches;
      } catch (error) {
        throw await explain(error);
      }
    }
    return { schema, batches: explained() };
  }

  async run(command: Command): Promise<void> {
    if (command.kind === 'write' && (await needsClient(command, (relation) => this.#check(relation)))) {
      const schema = await this.schema(command.input);
      return writeOnClient(command, schema, () => this.execute(command.input), this.#parts.settings);
    }
    const input = command.kind === 'createTable' ? command.source : 'input' in command ? command.input : undefined;
    const send = (): Promise<Message> =>
      this.#command([input as Relation], ([relation]) => encodeCommand(command, relation, this.#parts.settings));
    await (input ? this.#blaming(input as Relation, send) : send());
  }

  async runStatement(statement: Sql): Promise<Result> {
    await this.#changeCache();
    const isListing = /^\s*SHOW\b/i.test(statement.text);
    const { relation, views } = await this.#translator.encodeStatement(statement);
    const command = { sqlCommand: { input: relation } };
    const { sqlCommandResult } = await this.#withViews(isListing ? this.#allViews() : views, () =>
      this.#finish(this.#channel.execute({ command })),
    );
    this.#schemas.version = -1;
    this.#learned = new WeakMap();
    const { schema, batches } = await this.#query(plainRelation(sqlCommandResult.relation));
    return { schema, batches: withoutOwnViews(batches) };
  }

  async askCatalog(request: string, args = {}): Promise<Result> {
    await this.#changeCache();
    const { schema, batches } = await this.#query(plainRelation({ catalog: { [request]: args } }, this.#allViews()));
    return { schema, batches: withoutOwnViews(batches) };
  }

  async explain(plan: Relation): Promise<string> {
    await this.#changeCache();
    const response = await this.#analyze(await this.#translator.encode(plan), (root) => ({
      explain: { plan: { root }, explainMode: EXPLAIN_SIMPLE },
    }));
    return response.explain.explainString;
  }

  async inputFiles(plan: Relation): Promise<string[]> {
    const encoded = await this.#translator.encode(plan);
    if (encoded.hasUpload) throw notOnCluster('inputFiles over files that were uploaded');
    const response = await this.#analyze(encoded, (root) => ({ inputFiles: { plan: { root } } }));
    return response.inputFiles.files ?? [];
  }

  setCached(plan: Relation, isCached: boolean): void {
    if (isCached === this.#cached.has(plan)) return;
    this.#cached[isCached ? 'add' : 'delete'](plan);
    this.#cacheChanges.push(async () =>
      this.#analyze(await this.#translator.encode(plan), (relation) => ({
        [isCached ? 'persist' : 'unpersist']: { relation },
      })),
    );
  }

  /** The cache is the whole cluster's, so only this session's frames leave it. */
  clearCache(): void {
    for (const plan of this.#cached) this.setCached(plan, false);
  }

  /** The client holds no table. The server's are found through `askCatalog`. */
  tables(): Promise<TableInfo[]> {
    return Promise.resolve([]);
  }

  async functions(): Promise<FunctionInfo[]> {
    const names: string[] = [];
    for await (const { columns } of (await this.runStatement({ kind: 'sql', text: 'SHOW FUNCTIONS' })).batches)
      names.push(...(columns[0] as string[]));
    const described = new Map((await this.#parts.local.functions()).map((info) => [info.name, info]));
    return names.map((name) => described.get(name) ?? { name, signature: `${name}(…)`, description: '' });
  }

  async close(): Promise<void> {
    process.off('beforeExit', this.#closeAtExit);
    this.#channel.stopRetrying();
    if (this.#channel.server) {
      this.clearCache();
      await housekeeping(() => Promise.allSettled([this.#changeCache(), this.ml.emptyScratch()]));
    }
    await Promise.all([this.#channel.close(), this.#parts.local.close()]);
  }

  readonly #closeAtExit = (): void => void this.close();

  async #analyzedSchema(plan: Relation): Promise<StructType> {
    const schema = await this.#schemaOf(await this.#translator.encode(plan));
    learnSchema(this.#learned, plan, schema);
    return schema;
  }

  async #blaming<Outcome>(plan: Relation, work: () => Promise<Outcome>): Promise<Outcome> {
    try {
      return await work();
    } catch (error) {
      // A plan that could not be encoded would run the user's code again to no end.
      throw await blameOnCluster(
        error,
        plan,
        async (step) => this.#translator.settled(step) && this.#analyzedSchema(step),
      );
    }
  }

  #allViews(): Views {
    return new Map(this.#parts.views().map((view) => [viewKey(view.database, view.name), view]));
  }

  /** A frame that cannot be cached fails when it is used, and must not fail another's action. */
  async #changeCache(): Promise<void> {
    const changes = this.#cacheChanges.splice(0);
    for (const [index, change] of changes.entries()) {
      try {
        await change();
      } catch (error) {
        if (!isOutage(error)) continue;
        this.#cacheChanges.unshift(...changes.slice(index));
        throw error;
      }
    }
  }

  async #withViews<Outcome>(views: Views, send: () => Promise<Outcome>): Promise<Outcome> {
    await this.#serverSettings.sync();
    const sources = new Map<View, string>();
    for (const view of views.values())
      if (view.kind === 'frame') sources.set(view, await this.#keep(await this.#translator.encode(view.plan)));
    return this.#views.during(views, sources, send);
  }

  #analyze({ relation, views }: Encoded, request: (relation: Message) => Message): Promise<Message> {
    return this.#withViews(views, () => this.#channel.ask('AnalyzePlan', request(relation)));
  }

  #check(relation: Message): Promise<Message> {
    return this.#analyze(plainRelation(relation), (root) => ({ schema: { plan: { root } } }));
  }

  async #schemaOf(encoded: Encoded): Promise<StructType> {
    const { version } = this.#parts.settings;
    if (this.#schemas.version !== version) this.#schemas = { version, known: new WeakMap() };
    const { known } = this.#schemas;
    if (!known.has(encoded)) {
      const response = await this.#analyze(encoded, (root) => ({ schema: { plan: { root } } }));
      known.set(encoded, decodeType(response.schema.schema) as StructType);
    }
    return known.get(encoded)!;
  }

  #keep(encoded: Encoded): Promise<string> {
    let kept = this.#kept.get(encoded);
    if (!kept) {
      const name = `${OWN_VIEW_PREFIX}${this.#keptCount++}`;
      const command = { createDataframeView: { input: encoded.relation, name, replace: true } };
      kept = this.#withViews(encoded.views, () => this.#finish(this.#channel.execute({ command }))).then(() => name);
      kept.catch(() => this.#kept.delete(encoded));
      this.#kept.set(encoded, kept);
    }
    return kept;
  }

  /** All that a command's responses hold. */
  async #finish(responses: AsyncIterable<Message>): Promise<Message> {
    const merged: Message = {};
    for await (const response of responses) Object.assign(merged, response);
    return merged;
  }

  /** A command may run for long, so what needs views is resolved first, and holds up no other request. */
  async #command(plans: readonly Relation[], build: (relations: Message[]) => Message): Promise<Message> {
    await this.#changeCache();
    const relations: Message[] = [];
    for (const plan of plans) {
      const encoded = await this.#translator.encode(plan);
      relations.push(encoded.views.size > 0 ? tableMessage(await this.#keep(encoded)) : encoded.relation);
    }
    await this.#serverSettings.sync();
    return this.#finish(this.#channel.execute({ command: build(relations) }));
  }

  /** The first response has the schema. The rest are read as the caller takes batches. */
  async #query({ relation: root, views }: Encoded): Promise<Result> {
    const responses = this.#channel.execute({ root });
    const early: Message[] = [];
    await this.#withViews(views, async () => {
      for (let next = await responses.next(); !next.done; next = await responses.next())
        if (early.push(next.value) && next.value.schema) break;
    });
    let schema: StructType;
    try {
      schema = early.at(-1)?.schema ? (decodeType(early.at(-1)!.schema) as StructType) : structOf([]);
    } catch (error) {
      await responses.return(undefined);
      throw error;
    }
    async function* batches(): AsyncGenerator<Batch> {
      for await (const { arrowBatch } of responses) {
        if (Number(arrowBatch?.rowCount) > 0) yield decodeBatch(arrowBatch.data, Number(arrowBatch.rowCount), schema);
      }
    }
    return { schema, batches: batches() };
  }
}
