:- include(common).
gap(Top, A, B, Gap) :- fd_domain(Gap, 1, Top), A + Gap #= B.
gaps([], _, []).
gaps([A|Bs], Top, Gaps) :-
    maplist(gap(Top, A), Bs, Own), gaps(Bs, Top, Rest), append(Own, Rest, Gaps).
benchmark(N, Size) :-
    Top is N * N, fd_set_vector_max(Top),
    length(Marks, N), fd_domain(Marks, 0, Top), Marks = [0|_], last(Marks, Size),
    gaps(Marks, Top, Gaps), fd_all_different(Gaps),
    Gaps = [First|_], last(Gaps, Last), First #< Last,
    append(Marks, Gaps, All), label([Size]), label(All), !.
