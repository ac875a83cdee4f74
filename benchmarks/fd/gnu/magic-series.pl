:- include(common).
same(I, X, B) :- B #<=> (X #= I).
counts(Xs, I, X) :- maplist(same(I), Xs, Bs), sum(Bs, Sum), Sum #= X.
benchmark(N, Q) :-
    length(Xs, N), Top is N - 1, fd_domain(Xs, 0, Top), numlist(0, Top, Is),
    sum(Xs, Sum), Sum #= N, weighted(Is, Xs, Moment), Moment #= N, maplist(counts(Xs), Is, Xs),
    findall(X, (label(Xs), Xs = [X|_]), Firsts), sum_list(Firsts, Q).
