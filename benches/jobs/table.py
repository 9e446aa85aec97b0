"""The twin of Table.curry."""

import sys


def main() -> None:
    numbers = range(1, int(sys.argv[1]) + 1)
    by_number: dict[int, int] = {}
    for n in numbers:
        by_number[(n * 1103515245 + 12345) % 2147483648] = n
    total = sum(by_number[(n * 1103515245 + 12345) % 2147483648] for n in numbers)
    print(f"({len(by_number)},{total})")
    del by_number
    by_numeral: dict[str, int] = {}
    for n in numbers:
        by_numeral[str((n * 1103515245 + 12345) % 2147483648)] = n
    total = sum(by_numeral[str((n * 1103515245 + 12345) % 2147483648)] for n in numbers)
    print(f"({len(by_numeral)},{total})")


main()
