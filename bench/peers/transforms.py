"""imukit's transforms in vectorised PyTorch, on [window, time, channel], with draws for each window.

Where a shortcut exists it is taken: `permute` cuts equal pieces, and the mixes use one weight.
"""
import numpy as np
import torch
from scipy.interpolate import CubicSpline
from scipy.signal import butter, sosfiltfilt

BATCH, LENGTH, CHANNELS, RATE_HZ = 256, 128, 6, 50
KNOTS, PIECES, MIX = 6, 4, 0.3

TICKS = torch.arange(LENGTH).float()
FIRST_ROWS = torch.arange(0, BATCH * LENGTH, LENGTH).unsqueeze(1)
FIRST_PIECES = torch.arange(0, BATCH * PIECES, PIECES).unsqueeze(1)

# A spline is linear in its knots, so one [time, knot] matrix gives every curve.
_basis = CubicSpline(np.linspace(0, LENGTH - 1, KNOTS), np.identity(KNOTS))(np.arange(LENGTH))
CURVES = torch.from_numpy(_basis).float()

SECTIONS = butter(4, 5, output="sos", fs=RATE_HZ).astype(np.float32)

# Octave Mix takes MIX of the partner's high band and 1 - MIX of its low band.
PARTNER_SHARE = torch.where(torch.fft.rfftfreq(LENGTH, 1 / RATE_HZ) > 2.1, MIX, 1 - MIX).unsqueeze(1)


def _quaternion_products():
    """The [16, 9] matrix from the products of a unit quaternion's parts to its rotation matrix."""
    table = torch.zeros(4, 4, 3, 3)
    for a in range(3):
        b, c = (a + 1) % 3, (a + 2) % 3
        table[0, 0, a, a] = 1
        table[a + 1, a + 1] -= torch.eye(3)
        for other in range(3):
            table[a + 1, other + 1, a, other] += 2
        table[0, a + 1, c, b], table[0, a + 1, b, c] = 2, -2
    return table.view(16, 9)


TO_ROTATION = _quaternion_products()


def around_one(sigma, *shape):
    return torch.empty(shape).normal_(1, sigma)


def read_at(batch, times):
    """Linear interpolation at `times`, [window, time], in samples."""
    rows = batch.reshape(-1, CHANNELS)
    whole = times.long().clamp_(max=LENGTH - 2)
    fraction = (times - whole).view(-1, 1)
    before = whole.add_(FIRST_ROWS).view(-1)
    values = rows.index_select(0, before).lerp(rows[1:].index_select(0, before), fraction)
    return values.view_as(batch)


def partners(batch):
    return torch.index_select(batch, 0, torch.randperm(BATCH))


def jitter(batch):
    noise = torch.empty_like(batch).normal_(0, 0.05)
    return noise.add_(batch)


def scale(batch):
    return batch * around_one(0.1, BATCH, 1, CHANNELS)


def rotate(batch):
    quaternions = torch.randn(BATCH, 4)
    quaternions /= quaternions.norm(dim=1, keepdim=True)
    products = (quaternions.unsqueeze(2) * quaternions.unsqueeze(1)).view(BATCH, 16)
    rotations = (products @ TO_ROTATION).view(BATCH, 3, 3)
    return batch.view(BATCH, -1, 3).bmm(rotations).view_as(batch)


def permute(batch):
    shuffled = torch.argsort(torch.rand(BATCH, PIECES)).add_(FIRST_PIECES)
    return batch.view(BATCH * PIECES, -1).index_select(0, shuffled.view(-1)).view_as(batch)


def resample(batch):
    starts = torch.randint(LENGTH, (BATCH, 1)) / 3
    return read_at(batch, torch.add(starts, TICKS, alpha=2 / 3))


def time_warp(batch):
    speeds = torch.mm(around_one(0.2, BATCH, KNOTS), CURVES.T).clamp_(min=0.05)
    speeds[:, 0] = 0
    times = speeds.cumsum_(1)
    return read_at(batch, times.mul_((LENGTH - 1) / times[:, -1:]))


def magnitude_warp(batch):
    return torch.matmul(CURVES, around_one(0.2, BATCH, KNOTS, CHANNELS)).contiguous().mul_(batch)


def mixup(batch):
    return partners(batch).lerp(batch, MIX)


def octave_mix(batch):
    spectra = torch.fft.rfft(partners(batch).sub_(batch), dim=1).mul_(PARTNER_SHARE)
    return batch + torch.fft.irfft(spectra, LENGTH, dim=1)


def lowpass(batch):
    return sosfiltfilt(SECTIONS, batch.numpy(), axis=1)


def pipeline(batch):
    for transform in (rotate, time_warp, scale, jitter):
        batch = transform(batch)
    return batch


TRANSFORMS = {
    "jitter": jitter,
    "scale": scale,
    "rotate": rotate,
    "permute": permute,
    "resample": resample,
    "timeWarp": time_warp,
    "magnitudeWarp": magnitude_warp,
    "mixup": mixup,
    "octaveMix": octave_mix,
    "lowpass": lowpass,
    "pipeline": pipeline,
}
