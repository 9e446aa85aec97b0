// Rows of numbers, as the benchmarks read and print them.

#pragma once

#include <fstream>
#include <gecode/int.hh>
#include <iostream>
#include <iterator>
#include <sstream>
#include <string>
#include <vector>

using Row = std::vector<int>;

// The first `count` rows of a file.
inline std::vector<Row> read_rows(const char* path, std::size_t count) {
    std::ifstream file(path);
    std::vector<Row> rows;
    for (std::string line; rows.size() < count && std::getline(file, line);) {
        std::istringstream numbers(line);
        rows.emplace_back(std::istream_iterator<int>(numbers), std::istream_iterator<int>());
    }
    return rows;
}

inline void print_row(const Gecode::IntVarArgs& row) {
    for (int i = 0; i < row.size(); i++) std::cout << (i ? " " : "") << row[i].val();
    std::cout << '\n';
}
