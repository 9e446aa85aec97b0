// The twin of Sudoku.curry.

#include "rows.hpp"
#include "search.hpp"
#include <gecode/minimodel.hh>

using namespace Gecode;

struct Sudoku : Space {
    IntVarArray cells;

    explicit Sudoku(const Row& clues) : cells(*this, 81, 1, 9) {
        for (int i = 0; i < 81; i++) {
            if (clues[i] != 0) rel(*this, cells[i], IRT_EQ, clues[i]);
        }
        Matrix<IntVarArray> grid(cells, 9, 9);
        for (int i = 0; i < 9; i++) {
            int left = i % 3 * 3, top = i / 3 * 3;
            distinct(*this, grid.row(i), IPL_VAL);
            distinct(*this, grid.col(i), IPL_VAL);
            distinct(*this, grid.slice(left, left + 3, top, top + 3), IPL_VAL);
        }
        branch(*this, cells, INT_VAR_SIZE_MIN(), INT_VAL_MIN());
    }

    Sudoku(Sudoku& other) : Space(other) { cells.update(*this, other.cells); }
    Space* copy() override { return new Sudoku(*this); }
};

int main(int, char** arguments) {
    for (const Row& clues : read_rows(arguments[1], std::stoi(arguments[2]))) {
        Sudoku model(clues);
        for_each_solution(model, [](Sudoku& solution) { print_row(solution.cells); });
    }
}
