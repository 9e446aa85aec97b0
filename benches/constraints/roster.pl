% The twin of Roster.curry. The duties 0 to 3 are off, early, late and night.

:- use_module(library(clpfd)).
:- use_module(count).
:- use_module(rows).
:- initialization(main, main).

cheapest_roster(Rows, Choices) :-
    maplist(chunks_of(4), Rows, Prices),
    maplist(maplist(priced), Prices, Days, DailyCosts),
    maplist(is_staffed, Days),
    transpose(Days, Nurses),
    maplist(is_bearable, Nurses),
    append(DailyCosts, Costs),
    sum(Costs, #=, Total),
    append(Days, Duties),
    append(Duties, [Total], Choices),
    once(labeling([min(Total)], Choices)).

priced(Price, Duty, Cost) :-
    Index #= Duty + 1,
    element(Index, Price, Cost).

is_staffed(Day) :-
    count(1, Day, #=, 2),
    count(2, Day, #=, 1),
    count(3, Day, #=, 1).

is_bearable(Nurse) :-
    findall([Today, Next], succession(Today, Next), Successions),
    neighbours(Nurse, Pairs),
    tuples_in(Pairs, Successions),
    length(Nurse, Days),
    LeastOff is Days // 4,
    MostNights is (Days + 2) // 3,
    count(0, Nurse, #>=, LeastOff),
    count(3, Nurse, #=<, MostNights).

succession(Today, Next) :-
    between(0, 3, Today),
    between(0, 3, Next),
    once((Next =:= 0 ; Next >= Today)).

neighbours([_], []) :- !.
neighbours([Today, Next|Later], [[Today, Next]|Pairs]) :- neighbours([Next|Later], Pairs).

main([Path, Size]) :-
    atom_number(Size, N),
    read_rows(Path, N, Rows),
    cheapest_roster(Rows, Choices),
    print_row(Choices).
