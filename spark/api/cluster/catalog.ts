import { rowMaker, toUserColumn } from '../../plan/values/to-user.js';
import { Catalog, type CatalogColumn, type CatalogTable } from '../catalog/catalog.js';
import type { LooseRow } from '../row-types.js';
import type { SparkSession } from '../session.js';
import { parseColumnName } from '../../parser/names.js';

/** `spark.catalog` on a cluster, whose server has the tables and databases. */
export class ClusterCatalog extends Catalog {
  readonly #session: SparkSession;

  constructor(session: SparkSession) {
    super(session);
    this.#session = session;
  }

  override listTables(dbName?: string | null, pattern?: string): Promise<CatalogTable[]> {
    return this.#rows('listTables', { dbName: dbName ?? undefined, pattern });
  }

  override async getTable(tableName: string): Promise<CatalogTable> {
    return (await this.#rows<CatalogTable>('getTable', { tableName }))[0];
  }

  override tableExists(tableName: string, dbName?: string): Promise<boolean> {
    return this.#value('tableExists', { tableName, dbName });
  }

  override listColumns(tableName: string): Promise<CatalogColumn[]> {
    return this.#rows('listColumns', { tableName });
  }

  override listDatabases(): Promise<{ name: string; catalog: string }[]> {
    return this.#rows('listDatabases');
  }

  override databaseExists(dbName: string): Promise<boolean> {
    return this.#value('databaseExists', { dbName });
  }

  override currentDatabase(): Promise<string> {
    return this.#value('currentDatabase');
  }

  override async setCurrentDatabase(dbName: string): Promise<void> {
    await this.#rows('setCurrentDatabase', { dbName });
  }

  override currentCatalog(): Promise<string> {
    return this.#value('currentCatalog');
  }

  override async cacheTable(tableName: string): Promise<void> {
    await (this.#isView(tableName) ? super.cacheTable(tableName) : this.#rows('cacheTable', { tableName }));
  }

  override async uncacheTable(tableName: string): Promise<void> {
    await (this.#isView(tableName) ? super.uncacheTable(tableName) : this.#rows('uncacheTable', { tableName }));
  }

  override isCached(tableName: string): Promise<boolean> {
    return this.#isView(tableName) ? super.isCached(tableName) : this.#value('isCached', { tableName });
  }

  override async refreshTable(tableName: string): Promise<void> {
    await (this.#isView(tableName) ? super.refreshTable(tableName) : this.#rows('refreshTable', { tableName }));
  }

  #isView(name: string): boolean {
    return this.#session.runtime.views.get(parseColumnName(name)) !== undefined;
  }

  async #rows<Row = LooseRow>(request: string, args?: Readonly<Record<string, string | undefined>>): Promise<Row[]> {
    const { schema, batches } = await (await this.#session.runtime.cluster()).askCatalog(request, args);
    const [rows, makeRow] = [[] as Row[], rowMaker(schema.fields)];
    for await (const { length, columns } of batches) {
      const values = columns.map((column, index) => toUserColumn(column, schema.fields[index].dataType));
      for (let row = 0; row < length; row++) rows.push(makeRow((index) => values[index][row]) as Row);
    }
    return rows;
  }

  async #value<Value>(request: string, args?: Readonly<Record<string, string | undefined>>): Promise<Value> {
    return Object.values((await this.#rows(request, args))[0])[0];
  }
}
