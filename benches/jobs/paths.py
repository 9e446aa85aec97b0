"""The twin of Paths.curry, with Python's own heap."""

import heapq
import sys

DEGREE = 6
UNREACHED = 1_000_000_000


def draws(count: int, bound: int, seed: int) -> list[int]:
    drawn = []
    for _ in range(count):
        drawn.append(seed // 16 % bound)
        seed = (seed * 1103515245 + 12345) % 2147483648
    return drawn


def main() -> None:
    nodes = int(sys.argv[1])
    targets, weights = draws(nodes * DEGREE, nodes, 1), draws(nodes * DEGREE, 100, 2)
    distances = [0] + [UNREACHED] * (nodes - 1)
    heap = [0]
    while heap:
        distance, node = divmod(heapq.heappop(heap), nodes)
        if distances[node] < distance:
            continue
        for edge in range(node * DEGREE, (node + 1) * DEGREE):
            target, longer = targets[edge], distance + weights[edge] + 1
            if longer < distances[target]:
                distances[target] = longer
                heapq.heappush(heap, longer * nodes + target)
    print(sum(distance for distance in distances if distance < UNREACHED))


main()
