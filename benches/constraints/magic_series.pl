% The twin of MagicSeries.curry.

:- use_module(library(clpfd)).
:- use_module(count).
:- use_module(rows).
:- initialization(main, main).

magic_series(N, Items) :-
    Last is N - 1,
    length(Items, N),
    Items ins 0..Last,
    numlist(0, Last, Numbers),
    sum(Items, #=, N),
    scalar_product(Numbers, Items, #=, N),
    maplist(counted(Items), Numbers, Items),
    labeling([ff], Items).

counted(Items, Number, Item) :- count(Number, Items, #=, Item).

main([Size]) :-
    atom_number(Size, N),
    forall(magic_series(N, Items), print_row(Items)).
