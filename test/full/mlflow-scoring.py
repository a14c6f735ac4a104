"""Prints what a scoring server answers to the same rows in each form that Python sends."""
import json
import sys

import pandas as pd
import requests
from mlflow.pyfunc.scoring_server import CONTENT_TYPE_CSV, CONTENT_TYPE_PARQUET
from mlflow.pyfunc.scoring_server.client import ScoringServerClient

port, rows = sys.argv[1:]
frame = pd.DataFrame(json.loads(rows))
client = ScoringServerClient("127.0.0.1", int(port))
client.ping()


def post(body, content_type):
    answer = requests.post(f"{client.url_prefix}/invocations", data=body, headers={"Content-Type": content_type})
    return answer.json()["predictions"]


print(json.dumps({
    "version": client.get_version(),
    "frame": client.invoke(frame, params={})["predictions"],
    "columns": client.invoke({name: frame[name].to_numpy() for name in frame})["predictions"],
    "csv": post(frame.to_csv(), CONTENT_TYPE_CSV),
    "parquet": post(frame.to_parquet(compression="zstd"), CONTENT_TYPE_PARQUET),
}))
