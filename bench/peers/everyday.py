"""Spark's or Sail's side of the everyday work. The first line names the engine, and each further one is a piece to time."""

import json
import sys
from datetime import datetime

from pyspark.sql import SparkSession

from local_spark import local_spark
from timing import best

if json.loads(sys.stdin.readline()) == "Sail":
    from pysail.spark import SparkConnectServer

    server = SparkConnectServer(ip="127.0.0.1")
    server.start()
    spark = SparkSession.builder.remote("sc://%s:%d" % server.listening_address).getOrCreate()
else:
    # Spark 4 reads windows-1252 only with this.
    spark = local_spark({"spark.sql.legacy.javaCharsets": "true"})
spark.conf.set("spark.sql.session.timeZone", "UTC")
print(json.dumps("ready"), flush=True)


def as_number(value):
    """A decimal as a double, and a timestamp as milliseconds."""
    return value.timestamp() * 1000 if isinstance(value, datetime) else float(value)


def run(views, sql, write=None):
    for name, view in views.items():
        spark.read.load(view["path"], view["format"], view.get("schema"), **view["options"]).createOrReplaceTempView(name)
    if write:
        return spark.sql(sql).write.save(write["path"], write["format"], **write["options"])
    return [list(row) for row in spark.sql(sql).collect()]


for line in sys.stdin:
    try:
        answer = best(1, lambda: run(**json.loads(line)))
    except Exception as error:
        answer = {"error": str(error)[:200]}
    print(json.dumps(answer, default=as_number), flush=True)
