"""Arrays as short text for the page; `unpack` in assets/data.js is the inverse."""

import base64
import zlib
from dataclasses import dataclass

import numpy as np

MISSING = -1  # only counts that cannot be negative are ever missing


@dataclass(frozen=True)
class Block:
    text: str
    per: float  # stored units in one person or metre
    length: int


def pack(values: np.ndarray, per: float) -> Block:
    """Round to whole units, then deflate the steps between neighbours, one byte of them at a time."""
    units = np.rint(np.where(np.isnan(values), MISSING, values * per)).astype(np.int64).ravel()
    steps = np.diff(units, prepend=0)
    folded = np.where(steps < 0, -2 * steps - 1, 2 * steps).astype("<u8")
    width = max(1, (int(folded.max(initial=0)).bit_length() + 7) // 8)
    planes = folded.view(np.uint8).reshape(-1, 8)[:, :width].T
    return Block(base64.b64encode(zlib.compress(planes.tobytes(), 6)).decode("ascii"), per, len(units))
