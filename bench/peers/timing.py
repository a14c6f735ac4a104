import time


def best(count, work):
    """The least of several timings, in seconds, and the last result."""
    timings = []
    for _ in range(count):
        start = time.perf_counter()
        result = work()
        timings.append(time.perf_counter() - start)
    return {"seconds": min(timings), "result": result}
