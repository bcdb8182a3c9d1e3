"""Trains a PyTorch model on batches that imukit reads, cuts and augments.

    python3 train.py TRAINING_DATA TEST_DATA

Both are anything that `imukit` reads, with the same classes and different people. Set IMUKIT to the
command if it is not `npx imukit`.
"""
import contextlib
import functools
import io
import os
import shlex
import subprocess
import sys

import numpy as np
import torch
from torch import nn


class ImukitBatches(torch.utils.data.IterableDataset):
    """Yields x `[windows, time, channels]` and y, for every batch of every epoch.

    The batches are made in another process, so a DataLoader takes `batch_size=None` and no workers.
    """

    def __init__(self, data, augment, batch_size=64, epochs=1, seed=0, flags=()):
        self.command = shlex.split(os.environ.get("IMUKIT", "npx --no-install imukit")) + [
            "augment", str(data), "--augment", augment, "--out", "-",
            "--batch-size", str(batch_size), "--epochs", str(epochs), "--seed", str(seed), *flags,
        ]

    def __iter__(self):
        # Leaving the loop early closes the pipe, which ends imukit.
        with subprocess.Popen(self.command, stdout=subprocess.PIPE) as imukit:
            widen(imukit.stdout)
            while imukit.stdout.peek(1):
                yield read_array(imukit.stdout), read_array(imukit.stdout)
        if imukit.returncode != 0:
            raise subprocess.CalledProcessError(imukit.returncode, self.command)


def widen(pipe):
    """On Linux, lets a whole batch wait in the pipe, which otherwise holds 64 KB."""
    with contextlib.suppress(ImportError, AttributeError, OSError):
        import fcntl

        fcntl.fcntl(pipe, fcntl.F_SETPIPE_SZ, 1 << 20)


@functools.lru_cache
def parse_header(header):
    """NumPy parses a header slowly, and the same few come again and again."""
    return np.lib.format.read_array_header_1_0(io.BytesIO(header))


def read_array(pipe):
    """As `np.load`, which cannot read a pipe, and straight into the tensor's memory."""
    length = pipe.read(10)[8:]  # after the format's name and version
    shape, _, dtype = parse_header(length + pipe.read(int.from_bytes(length, "little")))
    array = np.empty(shape, dtype)
    if pipe.readinto(array) != array.nbytes:
        raise EOFError("imukit stopped in the middle of a batch.")
    return torch.from_numpy(array)


def main(training_data, test_data, epochs=10):
    torch.manual_seed(0)
    test_x, test_y = map(torch.cat, zip(*ImukitBatches(test_data, "none")))
    test_x, test_y = test_x[test_y >= 0], test_y[test_y >= 0]  # -1 is a window with no label
    channels, classes = test_x.shape[2], int(test_y.max()) + 1
    model = nn.Sequential(
        nn.BatchNorm1d(channels),
        nn.Conv1d(channels, 32, 7, stride=2), nn.BatchNorm1d(32), nn.ReLU(),
        nn.Conv1d(32, 64, 5, stride=2), nn.BatchNorm1d(64), nn.ReLU(),
        nn.AdaptiveAvgPool1d(1), nn.Flatten(), nn.Linear(64, classes),
    )
    optimizer = torch.optim.Adam(model.parameters(), 0.003)

    batches = ImukitBatches(training_data, "rotate(maxDegrees=25),timeWarp,scale,jitter", epochs=epochs)
    for x, y in torch.utils.data.DataLoader(batches, batch_size=None):
        optimizer.zero_grad()
        nn.functional.cross_entropy(model(x.transpose(1, 2)), y, ignore_index=-1).backward()
        optimizer.step()

    with torch.no_grad():
        predicted = model.eval()(test_x.transpose(1, 2)).argmax(1)
    print(f"Test accuracy: {(predicted == test_y).float().mean():.3f}")


if __name__ == "__main__":
    if len(sys.argv) != 3:
        sys.exit(__doc__)
    main(*sys.argv[1:])
