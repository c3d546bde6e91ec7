% Every shift of a plan is as good, and a cumulative has no literals for order.
% expect: optimum 9900
include "cumulative.mzn";
array [1..5] of var int: s;
array [1..5] of int: d = [3600, 1800, 7200, 900, 5400];
constraint cumulative(s, d, [1, 1, 1, 1, 1], 2);
solve minimize max(i in 1..5)(s[i] + d[i]) - min(s);
