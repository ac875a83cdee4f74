:- include(common).
jobs([[2-1,0-3,1-6,3-7,5-3,4-6],
      [1-8,2-5,4-10,5-10,0-10,3-4],
      [2-5,3-4,5-8,0-9,1-1,4-7],
      [1-5,0-5,2-5,3-3,4-8,5-9],
      [2-9,1-3,4-5,5-4,0-3,3-1],
      [1-3,3-3,5-9,0-10,4-4,2-1]]).
job([], End, End, []).
job([M-D|Steps], S, End, [t(S,M,D)|Tasks]) :-
    fd_domain(S, 0, 200), Next #>= S + D, job(Steps, Next, End, Tasks).
apart(_, [], Bits, Bits).
apart(t(A,M,D), [t(B,N,E)|Tasks], Bits, Rest) :-
    (   M =:= N
    ->  fd_domain_bool(Bit), Bits = [Bit|More],
        B + 300 * Bit #>= A + D, A + 300 #>= B + E + 300 * Bit
    ;   Bits = More ),
    apart(t(A,M,D), Tasks, More, Rest).
pairs([], []).
pairs([T|Ts], Bits) :- apart(T, Ts, Bits, Rest), pairs(Ts, Rest).
tasks([], _, []).
tasks([Job|Jobs], End, Tasks) :-
    job(Job, _, End, Own), tasks(Jobs, End, Rest), append(Own, Rest, Tasks).
start(t(S,_,_), S).
benchmark(N, End) :-
    fd_set_vector_max(200), jobs(All), length(Jobs, N), append(Jobs, _, All),
    fd_domain(End, 0, 200), tasks(Jobs, End, Tasks), pairs(Tasks, Bits),
    maplist(start, Tasks, Starts), append(Bits, Starts, Vs), label([End]), label(Vs), !.
