:- include(common).
puzzle(Digits) :-
    Digits = [A,B,C,D,E,F,G,H,I], fd_domain(Digits, 1, 9), fd_all_different(Digits),
    X #= 10 * B + C, Y #= 10 * E + F, Z #= 10 * H + I, X #< Y, Y #< Z,
    YZ #= Y * Z, XZ #= X * Z, XY #= X * Y, P #= A * YZ, Q #= D * XZ, R #= G * XY, All #= X * YZ,
    P + Q + R #= All.
number_of([], N, N).
number_of([D|Ds], M, N) :- K is 10 * M + D, number_of(Ds, K, N).
benchmark(Rounds, Q) :-
    findall(Digits, (puzzle(Digits), label(Digits)), Solutions),
    (   Rounds =:= 1
    ->  concatenation(Solutions, All), number_of(All, 0, Q)
    ;   Fewer is Rounds - 1, benchmark(Fewer, Q) ).
