"""A field as a short string: every run keeps dozens of them."""

import base64
import zlib

import numpy as np
from numpy.typing import ArrayLike, NDArray

from apps.common.validation import Record

DECADES = 12  # below the top; anything smaller is stored as zero
TOP_STEP = 2**16 - 1


class Packed(Record):
    """16-bit logarithms, so each value is kept to 0.022 %."""

    top: float
    data: str

    @classmethod
    def of(cls, values: ArrayLike) -> "Packed":
        flat = np.ravel(values).astype(float)
        if not (np.isfinite(flat) & (flat >= 0)).all():
            raise ValueError("a field must be finite and not negative")
        top = float(flat.max())
        decades = np.log10(np.maximum(flat / (top or 1), 10.0**-DECADES))
        steps = np.round(TOP_STEP * (1 + decades / DECADES)).astype("<u2")
        # Neighbours are alike: their differences, high bytes apart from low, compress well.
        planes = np.diff(steps, prepend=np.uint16(0)).astype("<u2").view(np.uint8).reshape(-1, 2).T
        return cls(top=top, data=base64.b64encode(zlib.compress(planes.tobytes())).decode())

    def array(self) -> NDArray[np.float64]:
        planes = np.frombuffer(zlib.decompress(base64.b64decode(self.data)), np.uint8).reshape(2, -1)
        steps = np.cumsum(planes.T.copy().view("<u2"), dtype=np.uint16)
        return np.where(steps > 0, self.top * 10 ** (DECADES * (steps / TOP_STEP - 1)), 0.0)
