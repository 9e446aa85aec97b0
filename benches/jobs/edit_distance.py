"""The twin of EditDistance.curry."""

import sys


def letters(size: int, seed: int) -> str:
    chosen = []
    for _ in range(size):
        chosen.append(chr(97 + seed // 65536 % 4))
        seed = (seed * 1103515245 + 12345) % 2147483648
    return "".join(chosen)


def main() -> None:
    size = int(sys.argv[1])
    left, right = letters(size, 1), letters(size, 2)
    row = list(range(size + 1))
    for line, letter in enumerate(left, 1):
        diagonal, before, row[0] = line - 1, line, line
        for column, other in enumerate(right, 1):
            above = row[column]
            before = row[column] = min(above + 1, before + 1, diagonal + (letter != other))
            diagonal = above
    print(row[size])


main()
