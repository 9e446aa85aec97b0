% The twin of Golomb.curry.

:- use_module(library(clpfd)).
:- use_module(rows).
:- initialization(main, main).

shortest_ruler(N, Marks) :-
    Longest is N * N,
    length(Marks, N),
    Marks ins 0..Longest,
    Marks = [0|_],
    findall(I-J, (between(1, N, I), between(1, N, J), I < J), Pairs),
    maplist(measures(Marks), Pairs, Distances),
    all_different(Distances),
    Distances = [FirstGap|_],
    last(Distances, LastGap),
    FirstGap #< LastGap,
    last(Marks, Length),
    once(labeling([min(Length)], Marks)).

measures(Marks, I-J, Distance) :-
    nth1(I, Marks, Left),
    nth1(J, Marks, Right),
    Least is (J - I) * (J - I + 1) // 2,
    Distance #= Right - Left,
    Distance #>= Least.

main([Size]) :-
    atom_number(Size, N),
    shortest_ruler(N, Marks),
    print_row(Marks).
