"""Band powers and tangent-space vectors of windows (n, samples, channels) at 128 Hz."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from parsers.eeg.frontend import RATE, Flags
from streams.model import Floats

Band = Sequence[float]
TINY = 1e-12
SHRINKAGE = 1e-3  # keeps covariances invertible under an average reference or bridged electrodes


def _fourier(windows: Floats, taper: Floats | None, size: int) -> tuple[Floats, Any]:
    from scipy import fft

    if taper is None:  # flat, with short slopes: nearly every sample counts in full
        edge = np.minimum(np.arange(windows.shape[1]) + 0.5, np.arange(windows.shape[1])[::-1] + 0.5)
        taper = np.sin(np.pi / 2 * np.minimum(edge / (RATE / 8), 1)) ** 2
    scaled = taper * np.sqrt(2 / (RATE * (taper**2).sum()))
    return fft.rfftfreq(size, 1 / RATE), fft.rfft(windows * scaled[:, None], size, axis=1)


def spectra(windows: Floats, taper: Floats | None = None) -> tuple[Floats, Floats]:
    """Frequencies at most 1 Hz apart, and power density (n, frequencies, channels) in µV²/Hz."""
    frequencies, waves = _fourier(windows, taper, max(RATE, windows.shape[1]))
    return frequencies, waves.real**2 + waves.imag**2 + TINY


def band_powers(windows: Floats, bands: Sequence[Band], taper: Floats | None = None) -> Floats:
    """Mean power density (n, bands, channels), with both edges of a band included."""
    frequencies, power = spectra(windows, taper)
    inside = np.array([(frequencies >= low) & (frequencies <= high) for low, high in bands])
    return np.asarray((inside / inside.sum(axis=1, keepdims=True)) @ power)


def covariances(windows: Floats, bands: Sequence[Band]) -> Floats:
    """The channels' covariance within each band: (n, bands, channels, channels)."""
    frequencies, waves = _fourier(windows, None, windows.shape[1])
    parts = [waves[:, (frequencies >= low) & (frequencies < high)] for low, high in bands]
    parts = [np.concatenate([part.real, part.imag], axis=1) for part in parts]
    matrices = np.stack([part.transpose(0, 2, 1) @ part / part.shape[1] for part in parts], axis=1)
    power = np.einsum("nbcc->nb", matrices)[..., None, None] / windows.shape[2]
    return np.asarray(matrices + (SHRINKAGE * power + TINY) * np.eye(windows.shape[2]))


def whiteners(matrices: Floats) -> Floats:
    """For each band, the matrix that moves the mean covariance to the identity."""
    from pyriemann.geometry.base import invsqrtm

    share = matrices / np.einsum("nbcc->nb", matrices)[..., None, None]  # so that loud windows do not rule the mean
    means = share.mean(axis=0) * np.median(np.einsum("nbcc->nb", matrices), axis=0)[:, None, None]
    return np.asarray(invsqrtm(means))


def tangent(matrices: Floats, whitening: Floats, floor: float) -> Floats:
    """Covariances as vectors in the tangent space (Barachant et al. 2012): (n, bands × pairs of channels).

    A short window has too few samples for a full covariance, so `floor` of the mean one is added to each.
    """
    powers, axes = np.linalg.eigh(whitening @ matrices @ whitening)
    logarithms = (axes * np.log(np.maximum(powers, 0) + floor)[..., None, :]) @ axes.swapaxes(-1, -2)
    return flattened(logarithms)


def flattened(matrices: Floats) -> Floats:
    """Symmetric matrices (n, bands, channels, channels) as vectors of the same length."""
    rows, columns = np.triu_indices(matrices.shape[-1])
    vectors = matrices[..., rows, columns] * np.where(rows == columns, 1, np.sqrt(2))
    return np.asarray(vectors.reshape(len(matrices), matrices.shape[1] * len(rows)))


def unflattened(vectors: Floats, channels: int) -> Floats:
    """The reverse of `flattened`."""
    rows, columns = np.triu_indices(channels)
    entries = vectors.reshape(len(vectors), -1, len(rows)) / np.where(rows == columns, 1, np.sqrt(2))
    matrices = np.zeros((*entries.shape[:2], channels, channels))
    matrices[..., rows, columns] = matrices[..., columns, rows] = entries
    return matrices


def completed(matrices: Floats, whitening: Floats, lost: Flags) -> Floats:
    """Covariances in which each `lost` (n, channels) electrode has what the mean covariance expects of it.

    A stand-in made from neighbours has nothing of its own, which a classifier would take for a strong imagery.
    """
    means, result = np.linalg.inv(whitening @ whitening), matrices.copy()
    for row in np.flatnonzero(lost.any(axis=1)):
        working = ~lost[row]
        spread = means[:, :, working] @ np.linalg.inv(means[:, working][:, :, working])
        change = (matrices[row] - means)[:, working][:, :, working]
        result[row] = means + spread @ change @ spread.swapaxes(1, 2)
    return result


def plain(array: Any) -> Any:
    """An array as nested lists of six significant digits, which keeps profiles and recordings small."""
    return np.vectorize(lambda value: float(f"{value:.6g}"), otypes=[float])(array).tolist()
