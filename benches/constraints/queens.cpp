// The twin of Queens.curry.

#include "search.hpp"
#include <gecode/int.hh>
#include <iostream>
#include <string>

using namespace Gecode;

struct Queens : Space {
    IntVarArray queens;

    explicit Queens(int n) : queens(*this, n, 1, n) {
        distinct(*this, queens, IPL_VAL);
        distinct(*this, IntArgs::create(n, 1, 1), queens, IPL_VAL);
        distinct(*this, IntArgs::create(n, -1, -1), queens, IPL_VAL);
        branch(*this, queens, INT_VAR_SIZE_MIN(), INT_VAL_MIN());
    }

    Queens(Queens& other) : Space(other) { queens.update(*this, other.queens); }
    Space* copy() override { return new Queens(*this); }
};

int main(int, char** arguments) {
    Queens model(std::stoi(arguments[1]));
    long count = 0;
    for_each_solution(model, [&](Queens&) { count++; });
    std::cout << count << '\n';
}
