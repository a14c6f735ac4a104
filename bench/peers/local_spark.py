import os

from pyspark.sql import SparkSession


def local_spark(settings=None):
    """Spark on all of this machine's cores, set up alike for every benchmark."""
    shared = {
        "spark.ui.enabled": "false",
        "spark.driver.memory": "4g",
        "spark.sql.session.timeZone": "UTC",
        "spark.sql.shuffle.partitions": os.cpu_count(),
    }
    return SparkSession.builder.master("local[*]").config(map=shared | (settings or {})).getOrCreate()
