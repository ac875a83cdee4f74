:- include(common).
differ(A, B, C) :- C #<=> (A ## B).
miter([], [], _, _, 1).
miter([A|As], [B|Bs], C, D, Differ) :-
    differ(A, B, H), differ(H, C, S), G #<=> (A #/\ B), P #<=> (H #/\ C), C1 #<=> (G #\/ P),
    differ(B, D, K), differ(A, K, T), U #<=> (A #\/ B), V #<=> (U #/\ D), W #<=> (B #/\ A),
    D1 #<=> (V #\/ W), differ(S, T, X), Differ1 #<=> (Differ #\/ X),
    miter(As, Bs, C1, D1, Differ1).
benchmark(N, Q) :-
    length(As, N), length(Bs, N), append(As, Bs, Bits), fd_domain_bool(Bits),
    ( miter(As, Bs, 0, 0, 0), label(Bits) -> Q = 1 ; Q = 0 ).
