% The twin of Queens.curry.

:- use_module(library(clpfd)).
:- initialization(main, main).

placement(N) :-
    length(Queens, N),
    Queens ins 1..N,
    numlist(1, N, Columns),
    maplist(diagonals, Queens, Columns, Rising, Falling),
    maplist(all_different, [Queens, Rising, Falling]),
    labeling([ff], Queens).

diagonals(Queen, Column, Rising, Falling) :-
    Rising #= Queen + Column,
    Falling #= Queen - Column.

main([Size]) :-
    atom_number(Size, N),
    aggregate_all(count, placement(N), Count),
    writeln(Count).
