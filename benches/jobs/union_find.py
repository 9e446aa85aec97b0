"""The twin of UnionFind.curry."""

import sys


def root(parents: list[int], node: int) -> int:
    while parents[node] != node:
        grandparent = parents[parents[node]]
        parents[node] = grandparent
        node = grandparent
    return node


def main() -> None:
    nodes, joins = map(int, sys.argv[1:])
    parents, sizes = list(range(nodes)), [1] * nodes
    seed, components = 1, nodes
    for _ in range(joins):
        first = (seed * 1103515245 + 12345) % 2147483648
        seed = (first * 1103515245 + 12345) % 2147483648
        a, b = root(parents, first // 16 % nodes), root(parents, seed // 16 % nodes)
        if a != b:
            small, large = (a, b) if sizes[a] < sizes[b] else (b, a)
            parents[small] = large
            sizes[large] += sizes[small]
            components -= 1
    print(components)
    print(sizes[root(parents, 0)])


main()
