% The twin of Sudoku.curry.

:- use_module(library(clpfd)).
:- use_module(rows).
:- initialization(main, main).

solution(Clues, Cells) :-
    maplist(given, Clues, Cells),
    Cells ins 1..9,
    chunks_of(9, Cells, Rows),
    transpose(Rows, Columns),
    chunks_of(3, Rows, Bands),
    maplist(all_different, Rows),
    maplist(all_different, Columns),
    maplist(boxes_differ, Bands),
    labeling([ff], Cells).

given(0, _) :- !.
given(Clue, Clue).

boxes_differ(Band) :-
    transpose(Band, Triples),
    append(Triples, Cells),
    chunks_of(9, Cells, Boxes),
    maplist(all_different, Boxes).

main([Path, Size]) :-
    atom_number(Size, N),
    read_rows(Path, N, Puzzles),
    forall((member(Clues, Puzzles), solution(Clues, Cells)), print_row(Cells)).
