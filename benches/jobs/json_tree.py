"""The twin of Json.curry, with Python's own parser, which is written in C."""

import json
import sys


def weight(value: object) -> int:
    match value:
        case bool():
            return 1
        case int():
            return value
        case str():
            return len(value)
        case list():
            return 1 + sum(map(weight, value))
        case dict():
            return 1 + sum(len(name) + weight(member) for name, member in value.items())
        case _:
            return 1


with open(sys.argv[1], encoding="utf-8") as source:
    print(weight(json.load(source)))
