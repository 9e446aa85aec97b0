"""The twin of Log.curry."""

import sys


def main() -> None:
    methods: dict[bytes, int] = {}
    pages: dict[bytes, int] = {}
    statuses: dict[bytes, int] = {}
    with open(sys.argv[1], "rb") as log:
        for line in log:
            _, _, method, page, status, _ = line.split(b" ", 5)
            methods[method] = methods.get(method, 0) + 1
            pages[page] = pages.get(page, 0) + 1
            statuses[status] = statuses.get(status, 0) + 1
    for counts in methods, pages, statuses:
        print(len(counts))
        for negated, field in sorted((-count, field) for field, count in counts.items())[:3]:
            print(field.decode(), -negated)


main()
