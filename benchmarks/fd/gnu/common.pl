% What the models for GNU Prolog use of SWI-Prolog's libraries.
label(Xs) :- fd_labeling(Xs, [variable_method(first_fail)]).
numlist(Low, High, Items) :- findall(I, between(Low, High, I), Items).
concatenation([], []).
concatenation([List|Lists], All) :- append(List, Rest, All), concatenation(Lists, Rest).

% Sum is an expression, so that a whole sum is posted as one linear constraint.
sum([], 0).
sum([X|Xs], X + Sum) :- sum(Xs, Sum).
weighted([], [], 0).
weighted([C|Cs], [X|Xs], C * X + Sum) :- weighted(Cs, Xs, Sum).
