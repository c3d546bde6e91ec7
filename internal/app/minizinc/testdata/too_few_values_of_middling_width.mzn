% Three different integers take three values, wherever they lie.
% expect: unsatisfiable
include "all_different.mzn";
include "nvalue.mzn";
array [1..6] of var 0..50000: x;
constraint nvalue(2, x) /\ all_different([x[1], x[2], x[3]]);
solve :: int_search(x, input_order, indomain_min) satisfy;
