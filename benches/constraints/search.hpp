// Gecode's search engines, on one thread and with their default recomputation.

#pragma once

#include <gecode/search.hh>
#include <memory>

template <class Model, class Visit>
void for_each_solution(Model& model, Visit visit) {
    Gecode::DFS<Model> search(&model);
    while (std::unique_ptr<Model> solution{search.next()}) visit(*solution);
}

template <class Model>
std::unique_ptr<Model> best_solution(Model& model) {
    Gecode::BAB<Model> search(&model);
    std::unique_ptr<Model> best;
    while (Model* better = search.next()) best.reset(better);
    return best;
}
