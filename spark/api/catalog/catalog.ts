import { parseColumnName } from '../../parser/names.js';
import { SparkError } from '../../plan/errors.js';
import type { Relation } from '../../plan/relation.js';
import { CATALOG, DEFAULT_DATABASE, GLOBAL_TEMP, databasesFor, noSuchDatabase } from '../../plan/table-names.js';
import { quoteName, sameName } from '../../plan/types.js';
import { framePlan } from '../frame-plans.js';
import type { Runtime } from '../runtime.js';
import type { SparkSession } from '../session.js';
import { type Listed, describeColumn, listFunctions, listTables, partitionColumns } from './listings.js';

export interface CatalogTable {
  name: string;
  catalog: string | null;
  namespace: string[];
  description: string | null;
  tableType: 'MANAGED' | 'VIEW' | 'TEMPORARY';
  isTemporary: boolean;
}

export interface CatalogColumn {
  name: string;
  description: string | null;
  dataType: string;
  nullable: boolean;
  isPartition: boolean;
  isBucket: boolean;
}

export interface CatalogFunction {
  name: string;
  description: string;
  isTemporary: boolean;
}

function toCatalogTable({ database, name, isView }: Listed): CatalogTable {
  const isTemporary = database !== DEFAULT_DATABASE;
  const tableType = isTemporary ? 'TEMPORARY' : isView ? 'VIEW' : 'MANAGED';
  return {
    name,
    catalog: isTemporary ? null : CATALOG,
    namespace: database ? [database] : [],
    description: null,
    tableType,
    isTemporary,
  };
}

/** A session's views, tables and functions: `spark.catalog`. */
export class Catalog {
  readonly #runtime: Runtime;
  /** What stands for each cached name: a frame's view, or else the name itself. */
  readonly #cached = new Set<object | string>();

  /** @internal */
  constructor(session: SparkSession) {
    this.#runtime = session.runtime;
  }

  /** The tables and views of a database, then the temporary views. In `pattern`, `*` is any text. */
  async listTables(database?: string | null, pattern?: string): Promise<CatalogTable[]> {
    return (
      await listTables(
        this.#runtime,
        await this.#runtime.ready(),
        database ? parseColumnName(database) : undefined,
        pattern,
      )
    ).map(toCatalogTable);
  }

  /** The table or view of this name. */
  async getTable(name: string): Promise<CatalogTable> {
    const found = await this.#find(name);
    if (!found) throw new SparkError('TABLE_OR_VIEW_NOT_FOUND', `There is no table or view ${quoteName(name)}.`);
    return toCatalogTable(found);
  }

  /** Whether there is a table or view of this name. */
  async tableExists(name: string, database?: string): Promise<boolean> {
    return (await this.#find(database ? `${database}.${name}` : name)) !== undefined;
  }

  /** The columns of a table or a view. */
  async listColumns(name: string): Promise<CatalogColumn[]> {
    const { fields } = await this.#runtime.schema(this.#planOf(name));
    const partitions = await partitionColumns(this.#runtime, await this.#runtime.ready(), parseColumnName(name));
    return fields.map((column) => {
      const [, dataType, description] = describeColumn(column);
      return {
        name: column.name,
        description,
        dataType,
        nullable: column.nullable,
        isPartition: partitions.includes(column.name.toLowerCase()),
        isBucket: false,
      };
    });
  }

  /** The built-in functions and the registered ones. */
  async listFunctions(database?: string | null, pattern?: string): Promise<CatalogFunction[]> {
    if (database && !(await this.databaseExists(database))) throw noSuchDatabase(database);
    return (await listFunctions(this.#runtime, await this.#runtime.ready(), pattern)).map(({ name, description }) => ({
      name,
      description,
      isTemporary: true,
    }));
  }

  /** Whether SQL can call a function of this name. */
  async functionExists(name: string): Promise<boolean> {
    return (await this.listFunctions()).some((candidate) => sameName(candidate.name, name));
  }

  /** The databases. The embedded engine has one. */
  listDatabases(): Promise<{ name: string; catalog: string }[]> {
    return Promise.resolve([{ name: DEFAULT_DATABASE, catalog: CATALOG }]);
  }

  /** Whether there is a database of this name. */
  databaseExists(name: string): Promise<boolean> {
    return Promise.resolve(databasesFor([...parseColumnName(name), '']).includes(DEFAULT_DATABASE));
  }

  /** The database that a table's name is looked up in. */
  currentDatabase(): Promise<string> {
    return Promise.resolve(DEFAULT_DATABASE);
  }

  /** Chooses the database that a table's name is looked up in. */
  async setCurrentDatabase(name: string): Promise<void> {
    if (!(await this.databaseExists(name))) throw noSuchDatabase(name);
  }

  /** The catalog that a database's name is looked up in. */
  currentCatalog(): Promise<string> {
    return Promise.resolve(CATALOG);
  }

  /** Removes a temporary view, and says whether there was one. */
  dropTempView(name: string): boolean {
    return this.#runtime.views.drop({ database: '', name: parseColumnName(name).join('.') });
  }

  /** Removes a global temporary view, and says whether there was one. */
  dropGlobalTempView(name: string): boolean {
    return this.#runtime.views.drop({ database: GLOBAL_TEMP, name: parseColumnName(name).join('.') });
  }

  /** Keeps a view's rows once an action has computed them. */
  async cacheTable(name: string): Promise<void> {
    const plan = this.#planOf(name);
    this.setCached(parseColumnName(name), true);
    await this.#runtime.schema(plan);
  }

  /** Frees the rows that `cacheTable` kept. */
  async uncacheTable(name: string): Promise<void> {
    await this.getTable(name);
    this.setCached(parseColumnName(name), false);
  }

  /** Whether a table or a view is cached. */
  async isCached(name: string): Promise<boolean> {
    await this.getTable(name);
    return this.#cached.has(this.#cacheKey(parseColumnName(name)));
  }

  /** Frees the rows of every cached view and frame. */
  clearCache(): void {
    this.#cached.clear();
    this.#runtime.clearCache();
  }

  /** Drops the cached rows of a view, so that the next action reads its files again. */
  async refreshTable(name: string): Promise<void> {
    if (await this.isCached(name))
      for (const isCached of [false, true]) this.setCached(parseColumnName(name), isCached);
  }

  /** @internal A view made by SQL is fixed to what it reads now, since rows are kept for frames. A table is in memory already. Says whether it was cached. */
  setCached(name: readonly string[], isCached: boolean): boolean {
    const { views } = this.#runtime;
    const wasCached = this.#cached.delete(this.#cacheKey(name));
    let view = views.get(name);
    if (view?.kind === 'query' && isCached) {
      view = {
        kind: 'frame',
        name: view.name,
        database: view.database,
        plan: framePlan({ kind: 'table', name }, this.#runtime),
      };
      views.add(view, true);
    }
    if (view?.kind === 'frame') this.#runtime.setCached(view.plan, isCached);
    if (isCached) this.#cached.add(this.#cacheKey(name));
    return wasCached;
  }

  #cacheKey(name: readonly string[]): object | string {
    return this.#runtime.views.get(name) ?? name.at(-1)!.toLowerCase();
  }

  #planOf(name: string): Relation {
    return framePlan({ kind: 'table', name: parseColumnName(name) }, this.#runtime);
  }

  async #find(name: string): Promise<Listed | undefined> {
    const parts = parseColumnName(name);
    const databases = databasesFor(parts);
    const all =
      databases.length > 0 ? await listTables(this.#runtime, await this.#runtime.ready(), [databases.at(-1)!]) : [];
    return databases
      .map((database) => all.find((entry) => entry.database === database && sameName(entry.name, parts.at(-1)!)))
      .find(Boolean);
  }
}
