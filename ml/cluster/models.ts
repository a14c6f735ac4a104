import type { DataFrame, SparkSession } from '../../spark/index.js';
import type { Cluster, MlOperator } from '../../spark/plan/cluster.js';
import { featureNames } from '../attributes.js';
import { type Params, optionalColumn } from '../params/params.js';
import { loadStage } from '../persistence/load.js';
import { withoutNewerParams } from '../persistence/newer-params.js';
import { saveStage } from '../persistence/save.js';
import { Model } from '../stage.js';
import { operatorOf } from './operators.js';
import { fetchSummary } from './summaries.js';

/** Spark fits it. Its attributes come to the client as a saved model, since the protocol cannot fetch them all. */
export async function fitOnCluster(estimator: Params, frame: DataFrame, wantsSummary: boolean): Promise<Model> {
  const session = frame.sparkSession;
  const cluster = await session.runtime.cluster();
  const id = await cluster.ml.fit(operatorOf(estimator), frame.plan);
  const model = await cluster.ml.withScratch(async (path) => {
    await cluster.ml.write(id, path);
    return (await loadStage(path, session, Model)) as Model;
  });
  await model.serverCopies.idOn(cluster, () => Promise.resolve(id));
  const features = (await frame.schema()).fields.find(({ name }) => name === optionalColumn(model, 'featuresCol'));
  if (features) model.featureNames = featureNames(features);
  if (wantsSummary && 'trainingSummary' in model) model.trainingSummary = await fetchSummary(model, id, frame);
  return model;
}

/** A model that was loaded, or fitted elsewhere, is sent first. A Bucketizer is all params. */
export async function stageOnCluster(
  stage: Params,
  cluster: Cluster,
  session: SparkSession,
): Promise<{ operator: MlOperator; model?: string }> {
  if (!(stage instanceof Model) || !stage.savedContents().tables) return { operator: operatorOf(stage) };
  const portable = withoutNewerParams(stage);
  const operator = operatorOf(portable);
  const send = (): Promise<string> =>
    cluster.ml.withScratch(async (path) => {
      await saveStage(portable, path, true, session);
      return cluster.ml.read(operator.name, path);
    });
  return { operator, model: await stage.serverCopies.idOn(cluster, send) };
}
