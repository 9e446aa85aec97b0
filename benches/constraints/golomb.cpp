// The twin of Golomb.curry.

#include "rows.hpp"
#include "search.hpp"
#include <gecode/minimodel.hh>

using namespace Gecode;

struct Golomb : IntMinimizeSpace {
    IntVarArray marks;

    explicit Golomb(int n) : marks(*this, n, 0, n * n) {
        rel(*this, marks[0] == 0);
        IntVarArgs distances;
        for (int i = 0; i < n; i++) {
            for (int j = i + 1; j < n; j++) {
                IntVar distance(*this, (j - i) * (j - i + 1) / 2, n * n);
                rel(*this, distance == marks[j] - marks[i], IPL_BND);
                distances << distance;
            }
        }
        distinct(*this, distances, IPL_VAL);
        rel(*this, distances[0] < distances[distances.size() - 1]);
        branch(*this, marks, INT_VAR_NONE(), INT_VAL_MIN());
    }

    Golomb(Golomb& other) : IntMinimizeSpace(other) { marks.update(*this, other.marks); }
    Space* copy() override { return new Golomb(*this); }
    IntVar cost() const override { return marks[marks.size() - 1]; }
};

int main(int, char** arguments) {
    Golomb model(std::stoi(arguments[1]));
    print_row(best_solution(model)->marks);
}
