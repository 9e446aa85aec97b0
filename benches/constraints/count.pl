% The constraint `count` of CLP.FD, which library(clpfd) lacks.

:- module(count, [count/4]).
:- use_module(library(clpfd)).

count(Value, Items, Relation, Count) :-
    maplist(matches(Value), Items, Matches),
    sum(Matches, Relation, Count).

matches(Value, Item, Match) :- Match #<==> Item #= Value.
