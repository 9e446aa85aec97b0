% Pairs of towns whose densities are close. The names are atoms.

:- initialization(main, main).

population(ashford, 550).
population(brindle, 1498).
population(carrow, 2520).
population(dunmere, 3616).
population(eastwick, 4786).
population(fenby, 6030).
population(garsdale, 7348).
population(holloway, 821).
population(inglewood, 2287).
population(ingram, 3827).
population(kestrel, 5441).
population(lowther, 7129).
population(marlow, 972).
population(marsh, 2808).
population(norwood, 4718).
population(oakham, 6702).
population(pendle, 841).
population(quarry, 2973).
population(redmire, 5179).
population(selby, 7459).

area(ashford, 140).
area(brindle, 500).
area(carrow, 966).
area(dunmere, 1538).
area(eastwick, 2216).
area(fenby, 3000).
area(garsdale, 889).
area(holloway, 1885).
area(inglewood, 2987).
area(ingram, 1194).
area(kestrel, 2508).
area(lowther, 927).
area(marlow, 2453).
area(marsh, 1084).
area(norwood, 2822).
area(oakham, 1665).
area(pendle, 614).
area(quarry, 2670).
area(redmire, 1831).
area(selby, 1098).

density(Town, Density) :- population(Town, People), area(Town, Area), Density is People * 100 // Area.

alike(Turn, A, B) :- density(A, More), density(B, Less), More > Less, 20 * More < 21 * Less + Turn mod 3.

bench(N, Answer) :-
    between(1, N, Turn),
    alike(Turn, A, B),
    Turn mod 5000 =:= 1,
    atom_length(A, First),
    atom_length(B, Second),
    Answer is Turn + First * Second.

main([Argument]) :-
    atom_number(Argument, Size),
    forall(bench(Size, Answer), format("~w~n", [Answer])).
