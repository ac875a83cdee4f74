:- include(common).
words([ballet-45, cello-43, concert-74, flute-30, fugue-50, glee-66, jazz-58, lyre-47, oboe-53,
       opera-65, polka-59, quartet-50, saxophone-134, scale-51, solo-37, song-61,
       soprano-82, theme-72, violin-100, waltz-34]).
letter(Letters, Code, X) :- I is Code - 97, nth0(I, Letters, X).
word(Letters, Word-Total) :-
    atom_codes(Word, Codes), maplist(letter(Letters), Codes, Xs), sum(Xs, Sum), Sum #= Total.
cipher(Letters) :-
    length(Letters, 26), fd_domain(Letters, 1, 26), fd_all_different(Letters),
    words(Words), maplist(word(Letters), Words).
benchmark(Rounds, Q) :-
    findall(Xs, (cipher(Xs), label(Xs)), [Only]),
    (   Rounds =:= 1
    ->  numlist(1, 26, Is), weighted(Is, Only, Sum), Q is Sum
    ;   Fewer is Rounds - 1, benchmark(Fewer, Q) ).
