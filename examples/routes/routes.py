"""Finds routes with a Curry search, over roads that a Python function knows. From the repository's root:

pip install ./tools/python
tadka build --export route,wander examples/routes/Routes.curry -o routes.tdk
python examples/routes/routes.py routes.tdk
"""

import sys

import tadka

ROADS = [
    ("Pune", "Satara", 112),
    ("Satara", "Kolhapur", 122),
    ("Pune", "Ratnagiri", 304),
    ("Ratnagiri", "Kolhapur", 130),
]


def neighbours(town: str) -> list[tuple[str, int]]:
    return [(other if one == town else one, length) for one, other, length in ROADS if town in (one, other)]


program = tadka.Program.load(sys.argv[1] if len(sys.argv) > 1 else "routes.tdk")
program.limits = tadka.Limits(max_steps=10_000)
program.define("neighbours", neighbours)

for towns, length in program.call("route", "Pune", "Kolhapur"):
    print(f"{length} km:", *towns)

try:
    next(program.call("wander", "Pune"))
except tadka.LimitError:
    print("wandering met its limit")
