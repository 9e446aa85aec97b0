% The zebra puzzle, solved N times over.

:- initialization(main, main).

among(X, [X|_]).
among(X, [_|Ys]) :- among(X, Ys).

right_of(A, B, [B, A|_]).
right_of(A, B, [_|Ys]) :- right_of(A, B, Ys).

next_to(A, B, [A, B|_]).
next_to(A, B, [B, A|_]).
next_to(A, B, [_|Ys]) :- next_to(A, B, Ys).

houses(Street) :-
    Street = [house(_, _, _, _, _), house(_, _, _, _, _), house(_, _, _, _, _), house(_, _, _, _, _), house(_, _, _, _, _)],
    among(house(red, english, _, _, _), Street),
    among(house(_, spanish, dog, _, _), Street),
    among(house(green, _, _, coffee, _), Street),
    among(house(_, ukrainian, _, tea, _), Street),
    right_of(house(green, _, _, _, _), house(ivory, _, _, _, _), Street),
    among(house(_, _, snails, _, winstons), Street),
    among(house(yellow, _, _, _, kools), Street),
    Street = [_, _, house(_, _, _, milk, _), _, _],
    Street = [house(_, norwegian, _, _, _)|_],
    next_to(house(_, _, _, _, chesterfields), house(_, _, fox, _, _), Street),
    next_to(house(_, _, _, _, kools), house(_, _, horse, _, _), Street),
    among(house(_, _, _, juice, lucky), Street),
    among(house(_, japanese, _, _, parliaments), Street),
    next_to(house(_, norwegian, _, _, _), house(blue, _, _, _, _), Street),
    among(house(_, _, zebra, _, _), Street),
    among(house(_, _, _, water, _), Street).

bench(N, Turn) :- between(1, N, Turn), houses(_), Turn mod 50 =:= 1.

main([Argument]) :-
    atom_number(Argument, Size),
    forall(bench(Size, Answer), format("~w~n", [Answer])).
