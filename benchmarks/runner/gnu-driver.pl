% Linked with each program for GNU Prolog; the size is the one argument of the executable.
% Its clocks count milliseconds, so the program is repeated for a while and the mean is reported.
:- initialization(main).

repeated(Size, Until, Done, Rounds, Answer) :-
    findall(Result, once(benchmark(Size, Result)), [Latest]),
    Count is Done + 1, real_time(Now),
    (   Now < Until
    ->  repeated(Size, Until, Count, Rounds, Answer)
    ;   Rounds = Count, Answer = Latest ).

main :-
    argument_list([Text]), atom_codes(Text, Codes), number_codes(Size, Codes),
    real_time(W0), cpu_time(C0), Until is W0 + 200,
    repeated(Size, Until, 0, Rounds, Answer),
    real_time(W1), cpu_time(C1), W is (W1 - W0) / 1000 / Rounds, C is (C1 - C0) / 1000 / Rounds,
    format('~nbenchmark-report~n~w~n~w~n0~n~w', [W, C, Answer]).
