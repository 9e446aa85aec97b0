"""The twin of Sieve.curry."""

import sys


def main() -> None:
    bound = int(sys.argv[1])
    is_prime = bytearray([1]) * bound
    count = total = 0
    for n in range(2, bound):
        if is_prime[n]:
            count += 1
            total += n
            for multiple in range(n * n, bound, n):
                is_prime[multiple] = 0
    print(f"({count},{total})")


main()
