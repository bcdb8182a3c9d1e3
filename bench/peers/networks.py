"""The layers of imukit's `tpn` and `deepconvlstm` in PyTorch, without dropout, and a training step."""
import torch
from torch import nn

from transforms import CHANNELS, LENGTH

TRAINING_BATCH, CLASSES = 128, 6


def convolution(inputs, outputs, width):
    return [nn.Conv1d(inputs, outputs, width), nn.ReLU(inplace=True)]


class MaxOverTime(nn.Module):
    def forward(self, maps):
        return torch.amax(maps, dim=-1)


class LastLstmState(nn.LSTM):
    def forward(self, maps):
        states, _ = super().forward(maps.permute(2, 0, 1))
        return states[-1]


def tpn():
    return nn.Sequential(
        *convolution(CHANNELS, 32, 24),
        *convolution(32, 64, 16),
        *convolution(64, 96, 8),
        MaxOverTime(),
        nn.Linear(96, CLASSES),
    )


def deep_conv_lstm():
    layers = convolution(CHANNELS, 128, 5)
    for _ in range(3):
        layers += convolution(128, 128, 5)
    return nn.Sequential(*layers, LastLstmState(128, 128, num_layers=2), nn.Linear(128, CLASSES))


NETWORKS = {"tpn": tpn, "deepconvlstm": deep_conv_lstm}


def training_step(network):
    """A function that takes one Adam step, on windows already laid out as PyTorch wants them."""
    windows = torch.randn(TRAINING_BATCH, CHANNELS, LENGTH)
    labels = torch.randint(CLASSES, (TRAINING_BATCH,))
    adam, loss = torch.optim.Adam(network.parameters()), nn.CrossEntropyLoss()

    def step():
        loss(network(windows), labels).backward()
        adam.step()
        adam.zero_grad(set_to_none=True)

    return step
