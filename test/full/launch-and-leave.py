"""Starts a kernel and an independent one, prints their process ids, and ends without stopping them."""

import json
import os
from subprocess import DEVNULL

from jupyter_client.manager import start_new_kernel

kernels = [
    start_new_kernel(kernel_name="typespark", independent=independent, stdout=DEVNULL, stderr=DEVNULL)
    for independent in (False, True)
]
print(json.dumps([manager.provisioner.pid for manager, _ in kernels]), flush=True)
os._exit(0)
