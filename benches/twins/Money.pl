% SEND + MORE = MONEY, solved N times over.

:- initialization(main, main).

pick([X|Xs], X, Xs).
pick([X|Xs], Y, [X|More]) :- pick(Xs, Y, More).

money(Turn, Answer) :-
    pick([0, 1, 2, 3, 4, 5, 6, 7, 8, 9], D, R1), pick(R1, E, R2), pick(R2, Y, R3), (D + E) mod 10 =:= Y,
    pick(R3, N, R4), pick(R4, R, R5), pick(R5, O, R6), pick(R6, S, R7), S > 0, pick(R7, M, _), M > 0,
    1000 * (S + M) + 100 * (E + O) + 10 * (N + R) + D + E =:= 10000 * M + 1000 * O + 100 * N + 10 * E + Y,
    Answer is Turn + 1000 * S + 100 * E + 10 * N + D.

bench(N, Answer) :- between(1, N, Turn), money(Turn, Answer).

main([Argument]) :-
    atom_number(Argument, Size),
    forall(bench(Size, Answer), format("~w~n", [Answer])).
