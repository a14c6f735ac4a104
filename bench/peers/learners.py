"""The side of scikit-learn and LightGBM in the benchmarks."""

import json
import sys
import time

import pandas


def best(count, work):
    timings = []
    for _ in range(count):
        start = time.perf_counter()
        result = work()
        timings.append(time.perf_counter() - start)
    return min(timings), result


def text(path):
    from sklearn.feature_extraction.text import HashingVectorizer
    from sklearn.linear_model import LogisticRegression

    def fit():
        rows = pandas.read_parquet(path)
        hasher = HashingVectorizer(n_features=2**18, alternate_sign=False, norm=None, tokenizer=str.split, token_pattern=None)
        return LogisticRegression(max_iter=10).fit(hasher.transform(rows.violations), rows.label)

    return {"seconds": best(2, fit)[0]}


def boosting(path, label):
    from lightgbm import LGBMRegressor

    rows = pandas.read_parquet(path)
    held = rows.trip_time % 5 == 0
    features, training = rows.drop(columns=label), rows[~held]
    inputs = features[~held]
    seconds, model = best(2, lambda: LGBMRegressor(n_estimators=300, num_leaves=31, verbose=-1).fit(inputs, training[label]))
    return {"seconds": seconds, "rmse": ((model.predict(features[held]) - rows[held][label]) ** 2).mean() ** 0.5}


request = json.load(sys.stdin)
print(json.dumps(globals()[request.pop("work")](**request)))
