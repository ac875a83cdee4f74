:- include(common).
weight(I, W) :- W is 10 + (I * I * 37) mod 53.
value(I, V) :- V is 10 + (I * I * I * 17) mod 71.
benchmark(N, Q) :-
    numlist(1, N, Is), maplist(weight, Is, Ws), maplist(value, Is, Vs),
    sum_list(Vs, Total), sum_list(Ws, Heavy), Room is Heavy // 2, fd_set_vector_max(Total),
    length(Xs, N), fd_domain_bool(Xs), fd_domain(Loss, 0, Total),
    weighted(Ws, Xs, Weight), Weight #=< Room, weighted(Vs, Xs, Value), Loss + Value #= Total,
    label([Loss]), label(Xs), !, Q is Total - Loss.
