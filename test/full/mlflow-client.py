"""Prints what MLflow's own client finds of a run and of its registered model."""
import json
import sys

import mlflow

uri, run_id, folder = sys.argv[1:]
mlflow.set_tracking_uri(uri)
client = mlflow.MlflowClient()
run = client.get_run(run_id)
children = client.search_runs([run.info.experiment_id], f"tags.mlflow.parentRunId = '{run_id}'")
history = client.get_metric_history(run_id, "iteration_normalized_root_mean_squared_error")
version = client.get_model_version("Price model", "2")
print(json.dumps({
    "experiment": client.get_experiment(run.info.experiment_id).name,
    "status": run.info.status,
    "tags": run.data.tags,
    "params": run.data.params,
    "metrics": run.data.metrics,
    "history": [metric.value for metric in sorted(history, key=lambda metric: metric.step)],
    "children": {child.info.run_id: child.data.metrics for child in children},
    "version": {"run": version.run_id, "description": version.description, "status": version.status},
    "downloaded": mlflow.artifacts.download_artifacts("models:/Price model/2", dst_path=folder),
}))
