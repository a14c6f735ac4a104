import type { Cluster, MlOperator } from '../../spark/plan/cluster.js';
import { notOnCluster } from '../../spark/plan/errors.js';
import type { Params } from '../params/params.js';
import type { SavableClass } from '../persistence/contents.js';

/** A stage as Spark knows it: its JVM class, and the params that were set. */
export function operatorOf(stage: Params): MlOperator {
  const { name, sparkClass } = stage.constructor as SavableClass;
  if (!sparkClass) throw notOnCluster(`the stage ${name}`, 'It runs on the embedded engine alone.');
  const params = Object.entries(stage.givenParams()).map(([key, value]) => [
    key,
    { type: stage.paramTable[key].type, value },
  ]);
  return { name: sparkClass, uid: stage.uid, params: Object.fromEntries(params) };
}

const unused = new FinalizationRegistry<() => void>((release) => release());

/** Where a model is held on clusters. Its copies share this, and the server frees the model once all have gone. */
export class ServerCopies {
  readonly #ids = new WeakMap<Cluster, Promise<string>>();

  /** `send` is called unless the cluster has the model. */
  idOn(cluster: Cluster, send: () => Promise<string>): Promise<string> {
    let id = this.#ids.get(cluster);
    if (!id) {
      this.#ids.set(cluster, (id = send()));
      id.then(
        (held) => unused.register(this, releaser(cluster, held)),
        () => this.#ids.delete(cluster),
      );
    }
    return id;
  }
}

/** Made out here, so that it does not keep alive what it waits for. */
function releaser(cluster: Cluster, id: string): () => void {
  return () => cluster.ml.release(id);
}
