% Rows of numbers, as the benchmarks read and print them.

:- module(rows, [chunks_of/3, read_rows/3, print_row/1]).

chunks_of(_, [], []) :- !.
chunks_of(Size, Items, [Chunk|Chunks]) :-
    length(Chunk, Size),
    append(Chunk, Rest, Items),
    chunks_of(Size, Rest, Chunks).

% The first Count rows of a file.
read_rows(Path, Count, Rows) :-
    csv_read_file(Path, Records, [separator(0' )]),
    length(Rows, Count),
    same_length(Rows, First),
    prefix(First, Records),
    maplist(record_row, First, Rows).

record_row(Record, Row) :- Record =.. [_|Row].

print_row(Row) :-
    atomic_list_concat(Row, ' ', Line),
    writeln(Line).
