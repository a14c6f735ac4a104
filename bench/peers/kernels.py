"""Drives kernels through Jupyter's own client, so that each pays the same for it."""

import json
import subprocess
import sys
import time

import psutil
from jupyter_client import KernelManager
from jupyter_client.kernelspec import KernelSpec


def run_cell(client, code):
    texts = []

    def gather(message):
        content = message["content"]
        texts.append(content.get("text") or content.get("data", {}).get("text/plain", ""))

    reply = client.execute_interactive(code, output_hook=gather, timeout=600)["content"]
    if reply["status"] != "ok":
        raise RuntimeError(f"{code}\n{reply}\n{texts}")
    return "".join(texts)


def resident_megabytes(pid):
    root = psutil.Process(pid)
    return sum(process.memory_info().rss for process in [root, *root.children(recursive=True)]) / 2**20


def run_kernel(argv, cells, idleAfter=(), env=None):
    manager = KernelManager()
    manager._kernel_spec = KernelSpec(argv=argv, display_name="peer", language="any", env=env or {})
    last = time.perf_counter()
    # Node would make a shared pipe non-blocking, which cuts our own output short.
    manager.start_kernel(stdout=subprocess.DEVNULL)
    client = manager.client()
    client.start_channels()
    client.wait_for_ready(timeout=60)
    seconds, outputs, megabytes = [], [], []
    for index, code in enumerate(cells):
        outputs.append(run_cell(client, code))
        seconds.append(time.perf_counter() - last)
        if index in idleAfter:
            time.sleep(10)
            megabytes.append(resident_megabytes(manager.provisioner.pid))
        last = time.perf_counter()
    client.stop_channels()
    manager.shutdown_kernel(now=True)
    return {"seconds": seconds, "outputs": outputs, "megabytes": megabytes}


print(json.dumps([run_kernel(**run) for run in json.load(sys.stdin)]))
