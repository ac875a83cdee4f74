:- include(common).
some([1]).
some([A,B|Bits]) :- Either #<=> (A #\/ B), some([Either|Bits]).
not_both(A, B) :- #\ (A #/\ B).
at_most_one([]).
at_most_one([A|Bits]) :- maplist(not_both(A), Bits), at_most_one(Bits).
row(N, Row) :- length(Row, N), fd_domain_bool(Row).
hole(Rows, I) :- maplist(nth1(I), Rows, Bits), at_most_one(Bits).
benchmark(N, Q) :-
    Pigeons is N + 1, length(Rows, Pigeons), maplist(row(N), Rows), maplist(some, Rows),
    numlist(1, N, Holes), maplist(hole(Rows), Holes), concatenation(Rows, Bits),
    ( label(Bits) -> Q = 1 ; Q = 0 ).
