// The twin of JobShop.curry.

#include "rows.hpp"
#include "search.hpp"
#include <gecode/minimodel.hh>

using namespace Gecode;

struct Task {
    int machine, duration;
    IntVar start;

    LinIntExpr end() const { return start + duration; }
};

struct JobShop : IntMinimizeSpace {
    IntVar makespan;

    explicit JobShop(const std::vector<Row>& jobs) {
        int horizon = 0;
        for (const Row& job : jobs) {
            for (std::size_t i = 1; i < job.size(); i += 2) horizon += job[i];
        }
        makespan = IntVar(*this, 0, horizon);
        std::vector<Task> tasks;
        for (const Row& job : jobs) {
            for (std::size_t i = 0; i < job.size(); i += 2) {
                Task task{job[i], job[i + 1], IntVar(*this, 0, horizon)};
                if (i > 0) rel(*this, tasks.back().end() <= task.start);
                tasks.push_back(task);
            }
            rel(*this, tasks.back().end() <= makespan);
        }
        BoolVarArgs orders;
        for (auto one = tasks.begin(); one != tasks.end(); one++) {
            for (auto other = one + 1; other != tasks.end(); other++) {
                if (one->machine == other->machine) orders << apart(*one, *other);
            }
        }
        branch(*this, orders, BOOL_VAR_NONE(), BOOL_VAL_MIN());
        branch(*this, makespan, INT_VAL_MIN());
    }

    // The result is 0 if `one` comes first.
    BoolVar apart(const Task& one, const Task& other) {
        BoolVar order(*this, 0, 1);
        linear(*this, {1, -1}, IntVarArgs{one.start, other.start}, IRT_GR, -one.duration, order);
        linear(*this, {1, -1}, IntVarArgs{other.start, one.start}, IRT_LQ, -other.duration, order);
        return order;
    }

    JobShop(JobShop& other) : IntMinimizeSpace(other) { makespan.update(*this, other.makespan); }
    Space* copy() override { return new JobShop(*this); }
    IntVar cost() const override { return makespan; }
};

int main(int, char** arguments) {
    JobShop model(read_rows(arguments[1], std::stoi(arguments[2])));
    std::cout << best_solution(model)->makespan.val() << '\n';
}
