"""Computes 10,000 sheets on one core, going round the examples of all methods.

python -m benchmarks.sheets
"""

import itertools
import time

from apps.methods.core import all_methods, calculate

SHEETS = 10_000


def main() -> None:
    methods = list(all_methods().values())
    for method in methods:  # reads the tables
        calculate(method.id, method.example)
    computing = printing = 0.0
    steps = 0
    for method in itertools.islice(itertools.cycle(methods), SHEETS):
        started = time.process_time()
        calculation = calculate(method.id, method.example)
        computed = time.process_time()
        steps += len(calculation.record().steps)
        computing += computed - started
        printing += time.process_time() - computed
    print(f"{SHEETS} sheets of {len(methods)} methods, {steps / SHEETS:.0f} steps each on average")
    print(f"validated and computed: {computing:.2f} s")
    print(f"with every formula written out and substituted too: {computing + printing:.2f} s")


if __name__ == "__main__":
    main()
