import importlib
import sys

from benchmarks.timing import measure_floor

MODULES = ["field", "design", "systems", "twin", "lab"]

floor = measure_floor()
print(f"One floor is {floor:.2f} s.")
missed = 0
for module in sys.argv[1:] or MODULES:
    for result in importlib.import_module(f"benchmarks.{module}").measure(floor):
        verdict = "met" if result.met else "MISSED"
        print(
            f"{result.name}: {result.value:.3g} {result.unit} ({result.bound} {result.target:g}: {verdict})", flush=True
        )
        missed += not result.met
sys.exit(1 if missed else 0)
