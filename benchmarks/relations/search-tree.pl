insert(leaf, Key, node(leaf, Key, leaf)).
insert(node(Left, Value, Right), Key, Result) :-
    (   Key < Value
    ->  Result = node(New, Value, Right), insert(Left, Key, New)
    ;   Result = node(Left, Value, New), insert(Right, Key, New)
    ).
fill(0, _, Tree, Tree) :- !.
fill(N, Key, Tree, Result) :-
    insert(Tree, Key, Next), M is N - 1, Other is Key * 48271 mod 2147483647, fill(M, Other, Next, Result).
size(leaf, 0).
size(node(Left, _, Right), N) :- size(Left, A), size(Right, B), N is A + B + 1.
benchmark(N, Q) :- fill(N, 1000003, leaf, Tree), size(Tree, Q).
