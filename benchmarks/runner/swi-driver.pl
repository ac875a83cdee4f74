% Times benchmark/2 in SWI-Prolog, and prints the same report as driver.scm.
report_benchmark(Size) :-
    get_time(W0), statistics(process_cputime, C0),
    benchmark(Size, Answer),
    get_time(W1), statistics(process_cputime, C1),
    W is W1 - W0, C is C1 - C0,
    peak_kilobytes(K),
    format('~nbenchmark-report~n~w~n~w~n~w~n~w', [W, C, K, Answer]).

% Built-ins only: loading a library would raise the peak.
peak_kilobytes(Kilobytes) :-
    setup_call_cleanup(open('/proc/self/status', read, In), read_string(In, _, Status), close(In)),
    split_string(Status, " \t\n", " \t\n", Words),
    word_after("VmHWM:", Words, Kilobytes).

word_after(Key, [Key, Word | _], Word) :- !.
word_after(Key, [_ | Words], Word) :- word_after(Key, Words, Word).
