// The twin of Roster.curry.

#include "rows.hpp"
#include "search.hpp"
#include <gecode/minimodel.hh>

using namespace Gecode;

enum Duty { OFF, EARLY, LATE, NIGHT };

TupleSet successions() {
    TupleSet pairs(2);
    for (int today = OFF; today <= NIGHT; today++) {
        for (int next = OFF; next <= NIGHT; next++) {
            if (next == OFF || next >= today) pairs.add({today, next});
        }
    }
    pairs.finalize();
    return pairs;
}

struct Roster : IntMinimizeSpace {
    IntVarArray duties;
    IntVar total;

    explicit Roster(const std::vector<Row>& prices) {
        int days = prices.size(), nurses = prices[0].size() / 4;
        duties = IntVarArray(*this, days * nurses, OFF, NIGHT);
        total = IntVar(*this, 0, 9 * days * nurses);
        Matrix<IntVarArray> grid(duties, nurses, days);
        TupleSet allowed = successions();
        IntVarArgs costs;
        for (int day = 0; day < days; day++) {
            count(*this, grid.row(day), EARLY, IRT_EQ, 2);
            count(*this, grid.row(day), LATE, IRT_EQ, 1);
            count(*this, grid.row(day), NIGHT, IRT_EQ, 1);
            for (int nurse = 0; nurse < nurses; nurse++) {
                if (day > 0) extensional(*this, IntVarArgs{grid(nurse, day - 1), grid(nurse, day)}, allowed);
                IntVar cost(*this, 0, 9);
                element(*this, IntArgs(4, &prices[day][4 * nurse]), grid(nurse, day), cost);
                costs << cost;
            }
        }
        for (int nurse = 0; nurse < nurses; nurse++) {
            count(*this, grid.col(nurse), OFF, IRT_GQ, days / 4);
            count(*this, grid.col(nurse), NIGHT, IRT_LQ, (days + 2) / 3);
        }
        linear(*this, costs, IRT_EQ, total);
        branch(*this, duties, INT_VAR_NONE(), INT_VAL_MIN());
    }

    Roster(Roster& other) : IntMinimizeSpace(other) {
        duties.update(*this, other.duties);
        total.update(*this, other.total);
    }
    Space* copy() override { return new Roster(*this); }
    IntVar cost() const override { return total; }
};

int main(int, char** arguments) {
    Roster model(read_rows(arguments[1], std::stoi(arguments[2])));
    auto best = best_solution(model);
    print_row(IntVarArgs(best->duties) + best->total);
}
