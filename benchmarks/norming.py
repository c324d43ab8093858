"""The emission that the optimiser keeps on seeded overloaded plants, against the other two cuts.

python -m benchmarks.norming [SOURCES [PLANTS]]    30 sources and 5 plants by default
"""

import sys
import time

import numpy as np

from tests.norming.plants import dense_worst, overloaded, rates_of, weights, with_rates

POINTS = 12


def main() -> None:
    sources = int(sys.argv[1]) if len(sys.argv) > 1 else 30
    plants = int(sys.argv[2]) if len(sys.argv) > 2 else 5
    rates_of(overloaded(0, 2, 2))  # loads the compiled kernel
    print(f"{sources} sources, {POINTS} points; kept is the part of the sum of g/s over the limit")
    print("plant  optimiser  equal cut  ratio  CPU, s  worst share by the dense search  practical  its worst")
    for seed in range(plants):
        plant = overloaded(seed, sources, POINTS)
        start = time.process_time()
        best = with_rates(plant, rates_of(plant))
        seconds = time.process_time() - start
        equal = with_rates(plant, rates_of(plant, "equal"))
        kept, equally = np.array([weights(best).sum(), weights(equal).sum()]) / weights(plant).sum()
        practical = with_rates(plant, rates_of(plant, "practical"))
        practically = weights(practical).sum() / weights(plant).sum()
        print(
            f"{seed:5}{kept:11.1%}{equally:11.1%}{kept / equally:7.2f}{seconds:8.2f}{dense_worst(best):33.4f}"
            f"{practically:11.1%}{dense_worst(practical):11.4f}"
        )


if __name__ == "__main__":
    main()
