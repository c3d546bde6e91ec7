% The annotation alone would try every second, latest first.
% expect: optimum 23800125640
include "disjunctive.mzn";
array [1..7] of var 1700000000..1800000000: s;
array [1..7] of int: d = [3600, 1801, 7202, 903, 5404, 2005, 3106];
constraint disjunctive(s, d);
solve :: int_search(s, input_order, indomain_max) minimize sum(i in 1..7)((i mod 3 + 1) * (s[i] + d[i]));
