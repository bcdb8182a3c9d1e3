"""The PyTorch and SciPy side of imukit's benchmarks. Prints one JSON object of fastest times.

    python3 bench/peers/peers.py kernels     microseconds for each transform of a batch, on one thread
    python3 bench/peers/peers.py loader      microseconds a batch from a DataLoader, by its workers
    python3 bench/peers/peers.py training    milliseconds for an Adam step, at the best thread count

On Debian it needs python3-torch, python3-scipy and libopenblas0-pthread.
"""
import ctypes
import json
import math
import os
import platform
import sys
import time

# Both settings favour PyTorch, and must be made before it loads. With threads of its own, OpenBLAS
# competes with PyTorch's. And glibc would unmap each freed batch, then fault it in again.
os.environ["OPENBLAS_NUM_THREADS"] = "1"
if platform.libc_ver()[0] == "glibc":
    M_TRIM_THRESHOLD, M_MMAP_THRESHOLD, GIGABYTE = -1, -3, 2**30
    libc = ctypes.CDLL(None)
    libc.mallopt(M_TRIM_THRESHOLD, GIGABYTE)
    libc.mallopt(M_MMAP_THRESHOLD, GIGABYTE)

import torch
from torch.utils.data import DataLoader, Dataset

from networks import NETWORKS, training_step
from transforms import BATCH, CHANNELS, LENGTH, TRANSFORMS, pipeline

LOADER_WINDOWS = 50_000
HOP = 64


def best_seconds(call, budget):
    """The fastest of the calls that fit in `budget` seconds, after one to warm up."""
    call()
    times = []
    spent = 0
    while spent < budget:
        began = time.perf_counter()
        call()
        times.append(time.perf_counter() - began)
        spent += times[-1]
    return min(times)


def time_kernels():
    torch.set_num_threads(1)
    batch = torch.randn(BATCH, LENGTH, CHANNELS)
    for name, transform in TRANSFORMS.items():
        yield name, 1e6 * best_seconds(lambda: transform(batch), 0.4)


class AugmentedBatches(Dataset):
    """Overlapping windows of one recording. An item is a whole batch, so Python runs once for each."""

    def __init__(self):
        recording = torch.randn((LOADER_WINDOWS - 1) * HOP + LENGTH, CHANNELS)
        self.windows = recording.unfold(0, LENGTH, HOP).transpose(1, 2)

    def __getitem__(self, chosen):
        return pipeline(torch.index_select(self.windows, 0, torch.as_tensor(chosen)))


class ShuffledBatches:
    """Each epoch's batches of window numbers, as lists, which reach a worker sooner than tensors."""

    def __len__(self):
        return LOADER_WINDOWS // BATCH

    def __iter__(self):
        order = torch.randperm(LOADER_WINDOWS)[: len(self) * BATCH]
        return iter(order.view(-1, BATCH).tolist())


def time_loader():
    torch.set_num_threads(1)
    dataset = AugmentedBatches()
    for workers in range(3):
        loader = DataLoader(
            dataset,
            batch_size=None,
            sampler=ShuffledBatches(),
            num_workers=workers,
            persistent_workers=bool(workers),
        )

        def epoch():
            for _ in loader:
                pass

        yield f"workers{workers}", 1e6 * best_seconds(epoch, 2) / len(loader)


def time_training():
    for name, network in NETWORKS.items():
        best = math.inf
        for threads in sorted({1, os.cpu_count()}):
            torch.set_num_threads(threads)
            best = min(best, best_seconds(training_step(network()), 2))
        yield name, 1e3 * best


JOBS = {"kernels": time_kernels, "loader": time_loader, "training": time_training}

if __name__ == "__main__":
    job = JOBS.get(" ".join(sys.argv[1:])) or sys.exit(__doc__)
    print(json.dumps({name: round(figure, 1) for name, figure in job()}))
