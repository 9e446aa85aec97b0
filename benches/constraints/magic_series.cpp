// The twin of MagicSeries.curry.

#include "rows.hpp"
#include "search.hpp"

using namespace Gecode;

struct MagicSeries : Space {
    IntVarArray items;

    explicit MagicSeries(int n) : items(*this, n, 0, n - 1) {
        for (int number = 0; number < n; number++) count(*this, items, number, IRT_EQ, items[number]);
        linear(*this, items, IRT_EQ, n);
        linear(*this, IntArgs::create(n, 0), items, IRT_EQ, n);
        branch(*this, items, INT_VAR_SIZE_MIN(), INT_VAL_MIN());
    }

    MagicSeries(MagicSeries& other) : Space(other) { items.update(*this, other.items); }
    Space* copy() override { return new MagicSeries(*this); }
};

int main(int, char** arguments) {
    MagicSeries model(std::stoi(arguments[1]));
    for_each_solution(model, [](MagicSeries& solution) { print_row(solution.items); });
}
