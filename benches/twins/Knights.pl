% Knight's tours of an 8 by 8 board from N starts, each step to the square with the fewest exits.

:- initialization(main, main).

offset(1, 2). offset(2, 1). offset(2, -1). offset(1, -2). offset(-1, -2). offset(-2, -1). offset(-2, 1). offset(-1, 2).

jump(X-Y, U-V) :- offset(DX, DY), U is X + DX, U >= 0, U < 8, V is Y + DY, V >= 0, V < 8.

exit(Seen, From, To) :- jump(From, To), \+ memberchk(To, Seen).

rated(Seen, From, Count-To) :- exit(Seen, From, To), findall(Next, exit(Seen, To, Next), Exits), length(Exits, Count).

least([], Least, Least).
least([Step|Steps], Best, Least) :- ( Step @< Best -> least(Steps, Step, Least) ; least(Steps, Best, Least) ).

tour(Seen, Path) :-
    Seen = [Here|_],
    findall(Step, rated(Seen, Here, Step), Steps),
    ( Steps = [First|Others] -> least(Others, First, _-To), tour([To|Seen], Path) ; Path = Seen ).

bench(N, Answer) :-
    between(1, N, Seed),
    X is Seed mod 8, Y is Seed // 8 mod 8,
    tour([X-Y], Path),
    Path = [U-V|_],
    length(Path, Length),
    Answer is 10000 * Seed + 100 * Length + 8 * U + V,
    Answer mod 7 =:= 0.

main([Argument]) :-
    atom_number(Argument, Size),
    forall(bench(Size, Answer), format("~w~n", [Answer])).
