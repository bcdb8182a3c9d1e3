"""Prints the microseconds between batches of the PyTorch example, in its fastest epoch. See loader.js."""
import math
import pathlib
import sys
import time

import torch

sys.path.insert(0, str(pathlib.Path(__file__).parent.parent / "examples" / "pytorch"))
from train import ImukitBatches

data, augment, windows, batch_size = *sys.argv[1:3], *map(int, sys.argv[3:])
per_epoch = math.ceil(windows / batch_size)
batches = torch.utils.data.DataLoader(ImukitBatches(data, augment, batch_size, epochs=25), batch_size=None)
ends = [time.perf_counter() for count, _ in enumerate(batches, 1) if count % per_epoch == 0]
assert len(ends) == 25
print(min(later - end for end, later in zip(ends, ends[1:])) / per_epoch * 1e6)
