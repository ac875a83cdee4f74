:- include(common).
safe(_, [], _).
safe(Q, [R|Rs], D) :- Q #\= R, Q #\= R + D, Q + D #\= R, E is D + 1, safe(Q, Rs, E).
queens([]).
queens([Q|Qs]) :- safe(Q, Qs, 1), queens(Qs).
benchmark(N, Q) :-
    fd_set_vector_max(N), length(Xs, N), fd_domain(Xs, 1, N), queens(Xs), label(Xs), !,
    numlist(1, N, Is), weighted(Is, Xs, Sum), Q is Sum.
