% Compiles N formulas for a stack machine, improves the code by rules, and runs it.

:- initialization(main, main).

operator(plus, plus) :- !.
operator(_, times).

compile(number(K), Later, [push(K)|Later]).
compile(name(Name), Later, [load(Name)|Later]).
compile(apply(Name, A, B), Later, Code) :-
    operator(Name, Operator), compile(B, [Operator|Later], Second), compile(A, Second, Code).

before(push(J), [increase(K)|Code], Better) :- !, Sum is J + K, before(push(Sum), Code, Better).
before(push(J), [push(K), times|Code], Better) :- !, Product is J * K, before(push(Product), Code, Better).
before(push(K), [plus|Code], Better) :- !, before(increase(K), Code, Better).
before(push(1), [times|Code], Code) :- !.
before(increase(J), [increase(K)|Code], Better) :- !, Sum is J + K, before(increase(Sum), Code, Better).
before(load(Name), [load(Name)|Code], [load(Name), duplicate|Code]) :- !.
before(Instruction, Code, [Instruction|Code]).

improve([], []).
improve([Instruction|Code], Better) :- improve(Code, Later), before(Instruction, Later, Better).

value_of(Name, Names, Value) :- memberchk(Name-Value, Names), !.
value_of(_, _, 0).

run([], _, [Result], Result).
run([Instruction|Code], Names, Stack, Result) :- step(Instruction, Names, Stack, Next), run(Code, Names, Next, Result).

step(push(K), _, Values, [K|Values]).
step(load(Name), Names, Values, [Value|Values]) :- value_of(Name, Names, Value).
step(plus, _, [B, A|Rest], [Sum|Rest]) :- Sum is (A + B) mod 1009.
step(times, _, [B, A|Rest], [Product|Rest]) :- Product is A * B mod 1009.
step(duplicate, _, [A|Rest], [A, A|Rest]).
step(increase(K), _, [A|Rest], [Sum|Rest]) :- Sum is (A + K) mod 1009.

name_of(4, width).
name_of(5, height).
name_of(6, weight).
name_of(7, depth).

formula(0, Seed, E) :- !, Kind is Seed mod 8, ( Kind < 4 -> E = number(Kind) ; name_of(Kind, Name), E = name(Name) ).
formula(Depth, Seed, apply(Name, Left, Right)) :-
    Below is Depth - 1,
    ( Seed mod 7 < 4 -> Name = plus ; Name = times ),
    LeftSeed is (Seed * 48271 + 11) mod 2147483647,
    RightSeed is (Seed * 16807 + 7) mod 2147483647,
    formula(Below, LeftSeed, Left),
    formula(Below, RightSeed, Right).

bench(N, Answer) :-
    between(1, N, Seed),
    formula(7, Seed, E),
    compile(E, [], Plain),
    improve(Plain, Code),
    length(Code, Length),
    run(Code, [width-3, height-5, weight-Seed], [], Value),
    Answer is 1000000 * Seed + 1000 * Length + Value,
    Answer mod 53 =:= 0.

main([Argument]) :-
    atom_number(Argument, Size),
    forall(bench(Size, Answer), format("~w~n", [Answer])).
