% The twin of JobShop.curry.

:- use_module(library(clpfd)).
:- use_module(rows).
:- initialization(main, main).

least_makespan(Rows, Makespan) :-
    maplist(chunks_of(2), Rows, Steps),
    aggregate_all(sum(Time), (member(Job, Steps), member([_, Time], Job)), Horizon),
    maplist(maplist(task(Horizon)), Steps, Jobs),
    Makespan in 0..Horizon,
    maplist(in_sequence(Makespan), Jobs),
    append(Jobs, Tasks),
    phrase(orders(Tasks), Choices, [Makespan]),
    once(labeling([min(Makespan)], Choices)).

task(Horizon, [Machine, Duration], task(Machine, Duration, Start)) :- Start in 0..Horizon.

in_sequence(Makespan, [task(_, Duration, Start)|Later]) :-
    (   Later = [task(_, _, Next)|_]
    ->  Start + Duration #=< Next,
        in_sequence(Makespan, Later)
    ;   Start + Duration #=< Makespan
    ).

orders([]) --> [].
orders([Task|Later]) --> foldl(apart(Task), Later), orders(Later).

apart(task(Machine, Duration, Start), task(Machine, OtherDuration, OtherStart)) -->
    !,
    [Order],
    { #\ Order #<==> Start + Duration #=< OtherStart,
      Order #<==> OtherStart + OtherDuration #=< Start
    }.
apart(_, _) --> [].

main([Path, Size]) :-
    atom_number(Size, N),
    read_rows(Path, N, Rows),
    least_makespan(Rows, Makespan),
    writeln(Makespan).
