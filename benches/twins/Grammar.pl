% A definite clause grammar with difference lists. It parses each of N token lists in every way, and evaluates the trees.

:- initialization(main, main).

expression(Tree, Before, After) :- term(Tree, Before, After).
expression(sum(Left, Right), Before, After) :- term(Left, Before, [plus|Middle]), expression(Right, Middle, After).

term(Tree, Before, After) :- factor(Tree, Before, After).
term(product(Left, Right), Before, After) :- factor(Left, Before, [times|Middle]), term(Right, Middle, After).

factor(leaf(Digit), [digit(Digit)|After], After).
factor(Tree, [open|Inside], After) :- expression(Tree, Inside, [close|After]).

value(leaf(Digit), Digit).
value(sum(Left, Right), Result) :- value(Left, X), value(Right, Y), Result is X + Y.
value(product(Left, Right), Result) :- value(Left, X), value(Right, Y), Result is X * Y mod 10007.

tokens(0, Seed, [digit(Digit)|After], After) :- Digit is Seed mod 10.
tokens(Depth, Seed, [open|First], After) :-
    Depth > 0,
    Lower is Depth - 1, One is Seed * 7 + 1, Other is Seed * 3 + 2,
    tokens(Lower, One, First, [plus|Second]),
    tokens(Lower, Other, Second, [close, times, digit(Depth)|After]).

bench(N, Result) :-
    between(1, N, Seed),
    tokens(3, Seed, Text, []),
    expression(Tree, Text, []),
    value(Tree, Result),
    (Result + Seed) mod 23 =:= 0.

main([Argument]) :-
    atom_number(Argument, Size),
    forall(bench(Size, Answer), format("~w~n", [Answer])).
