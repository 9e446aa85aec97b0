% The short walks from each of N starts. The outer `findall` frees what each start has built.

:- initialization(main, main).

edge(From, To) :- To is (From * 3 + 1) mod 23.
edge(From, To) :- To is (From * 5 + 2) mod 23.
edge(From, To) :- To is (From + 7) mod 23.

walk(0, Here, [Here]).
walk(N, Here, [Here|Rest]) :- N > 0, M is N - 1, edge(Here, Next), walk(M, Next, Rest).

count([], Count, Count).
count([Walk|Walks], Before, Count) :-
    sum_list(Walk, Sum),
    ( Sum mod 3 =:= 0 -> After is Before + 1 ; After = Before ),
    count(Walks, After, Count).

score(Start, Score) :- findall(Walk, walk(2, Start, Walk), Walks), count(Walks, 0, Score).

bench(N, Total) :-
    findall(Score, (between(1, N, K), Start is K mod 23, score(Start, Score)), Scores),
    sum_list(Scores, Total).

main([Argument]) :-
    atom_number(Argument, Size),
    forall(bench(Size, Answer), format("~w~n", [Answer])).
