"""Has real Spark use the stages that saved-models.test.ts put in a folder, and save its own.

Each subfolder holds `training` and `test` rows, an unfitted `stage` and `our-model`. This adds what our model makes of
the test rows, then `spark-model` and what that makes of them, and for an estimator `spark-stage`.
"""
import sys
from pathlib import Path

from pyspark.ml import Estimator
from pyspark.ml.util import DefaultParamsReader
from pyspark.sql import SparkSession

settings = {
    "spark.driver.host": "127.0.0.1",
    "spark.driver.bindAddress": "127.0.0.1",
    "spark.ui.enabled": "false",
    "spark.ui.showConsoleProgress": "false",
    "spark.sql.shuffle.partitions": "1",
    # The work is many tiny jobs, on which compiling costs more than it saves.
    "spark.sql.codegen.wholeStage": "false",
    "spark.sql.adaptive.enabled": "false",
    "spark.driver.extraJavaOptions": "-XX:TieredStopAtLevel=1 -XX:+UseSerialGC -Xss16m",
}
spark = SparkSession.builder.master("local[1]").config(map=settings).getOrCreate()
spark.sparkContext.setLogLevel("OFF")


def exchange(folder):
    training, test = (spark.read.parquet(f"{folder}/{name}") for name in ("training", "test"))
    stage, ours = (DefaultParamsReader.loadParamsInstance(f"{folder}/{name}", spark) for name in ("stage", "our-model"))
    ours.transform(test).write.parquet(f"{folder}/our-model-output")
    if isinstance(stage, Estimator):
        stage.save(f"{folder}/spark-stage")
    model = stage.fit(training) if isinstance(stage, Estimator) else stage
    model.save(f"{folder}/spark-model")
    model.transform(test).write.parquet(f"{folder}/spark-model-output")
    if hasattr(model, "logPerplexity"):
        (folder / "perplexity").write_text(str(model.logPerplexity(test)))


for path in sorted(Path(sys.argv[1]).iterdir()):
    try:
        exchange(path)
    except Exception as error:
        (path / "error").write_text(str(error))
