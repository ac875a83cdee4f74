:- include(common).
safe(_, [], _).
safe(Q, [R|Rs], D) :- Q #\= R, Q #\= R + D, Q + D #\= R, E is D + 1, safe(Q, Rs, E).
queens([]).
queens([Q|Qs]) :- safe(Q, Qs, 1), queens(Qs).
% The first solution depends on ties, which fd_labeling/2 does not break to the left.
smaller(X, Best, Least) :-
    fd_size(X, Size), fd_size(Best, Bound), ( Size < Bound -> Least = X ; Least = Best ).
smallest([], Best, Best).
smallest([X|Xs], Best, Least) :- smaller(X, Best, Next), smallest(Xs, Next, Least).
unknowns([], []).
unknowns([X|Xs], Left) :- ( integer(X) -> Left = Rest ; Left = [X|Rest] ), unknowns(Xs, Rest).
label_leftmost(All) :-
    (   unknowns(All, [X|Xs])
    ->  smallest(Xs, X, Next), fd_min(Next, Value),
        ( Next = Value ; Next #\= Value ), label_leftmost([X|Xs])
    ;   true ).
benchmark(N, Q) :-
    fd_set_vector_max(N), length(Xs, N), fd_domain(Xs, 1, N), queens(Xs), label_leftmost(Xs), !,
    numlist(1, N, Is), weighted(Is, Xs, Sum), Q is Sum.
