"""Measures of rendered audio."""

import numpy as np
from numpy.typing import NDArray

from daw import RATE, Audio

FFT_SIZE = 1 << 18
FREQUENCIES = np.fft.rfftfreq(FFT_SIZE, 1 / RATE)


def between(audio: Audio, start: float, end: float) -> Audio:
    """The part from `start` to `end` seconds."""
    return audio[round(start * RATE) : round(end * RATE)]


def level_db(audio: Audio) -> float:
    """The RMS level against full scale."""
    return float(10 * np.log10(np.mean(np.square(audio, dtype=np.float64)) + 1e-40))


def null_db(actual: Audio, expected: Audio) -> float:
    """The level of the difference against the level of `expected`, which must be audible."""
    assert level_db(expected) > -60, "silence is no reference"
    return level_db(actual - expected) - level_db(expected)


def power(audio: Audio) -> NDArray[np.float64]:
    """The power at each of FREQUENCIES."""
    spectrum: NDArray[np.float64] = np.abs(np.fft.rfft(audio * np.blackman(len(audio)), FFT_SIZE)) ** 2
    return spectrum


def pitch(audio: Audio) -> float:
    """The strongest partial, as a MIDI note number with a fraction."""
    spectrum = np.log(power(audio) + 1e-40)
    top = int(np.argmax(spectrum))
    below, at, above = spectrum[top - 1 : top + 2]
    hertz = (top + (below - above) / (2 * (below - 2 * at + above))) * RATE / FFT_SIZE
    return float(69 + 12 * np.log2(hertz / 440))


def brightness_hz(audio: Audio) -> float:
    """The spectrum's centre of gravity."""
    return float(np.average(FREQUENCIES, weights=np.sqrt(power(audio))))


def between_harmonics_db(audio: Audio, fundamental_hz: float) -> float:
    """The share of the power that lies in the middle half of the gaps between harmonics."""
    spectrum = power(audio)
    in_gap = np.abs(FREQUENCIES / fundamental_hz % 1 - 0.5) < 0.25
    return float(10 * np.log10(spectrum[in_gap].sum() / spectrum.sum()))
