"""Peak memory and processor time of taking a large scan as an underlay: python -m benchmarks.scans"""

import resource
import subprocess
import sys
import tempfile
import time
from pathlib import Path

from apps.maps.files import read_underlay

A0 = (14043, 9933)  # at 300 dpi
SHEETS: dict[str, tuple[int, int, int, dict[str, object]]] = {
    "A0 in colour.png": (*A0, 3, {}),
    "A0 in colour.jpg": (*A0, 3, {}),
    "A0 in colour.tif": (*A0, 3, {"compression": "lzw"}),
    "79 million pixels, black and white.png": (8900, 8900, 1, {"bitdepth": 1}),
    "79 million pixels, interlaced.png": (8900, 8900, 3, {"interlace": True}),
    "36 million pixels, translucent.png": (6000, 6000, 4, {}),
}


def main() -> None:
    """Each step has a process of its own, since a peak is never forgotten, even by a child."""
    with tempfile.TemporaryDirectory() as folder:
        for name in SHEETS:
            for step in ("write", "read"):
                subprocess.run(
                    [sys.executable, "-m", "benchmarks.scans", step, f"{folder}/{name}"], check=True
                )


def write(path: Path) -> None:
    import pyvips

    width, height, bands, options = SHEETS[path.name]
    stripes = (pyvips.Image.xyz(width, height)[0] % 200 > 3).cast("uchar")
    sheet = stripes.bandjoin([stripes] * (bands - 1)).copy(interpretation="srgb") if bands > 1 else stripes
    sheet.write_to_file(str(path), **options)


def read(path: Path) -> None:
    before, start = _peak_mb(), time.process_time()
    read_underlay(path.read_bytes())
    print(f"{path.name}: +{_peak_mb() - before:.0f} MB, {time.process_time() - start:.1f} s")


def _peak_mb() -> float:
    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024


if __name__ == "__main__":
    if len(sys.argv) == 3:
        {"write": write, "read": read}[sys.argv[1]](Path(sys.argv[2]))
    else:
        main()
