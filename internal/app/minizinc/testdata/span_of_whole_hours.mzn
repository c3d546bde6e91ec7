% A shift must keep the remainders.
% expect: optimum 14400
include "all_different.mzn";
array [1..5] of var 1700000000..1800000000: s;
constraint all_different(s) /\ forall(v in s)(v mod 3600 = 0);
solve minimize max(s) - min(s);
