% A float that is looked up or chosen is scaled too.
% expect: optimum 0.95
var 1..2: i;
var 1..3: j;
array [1..2, 1..3] of float: cost = [| 1.5, 2.25, 9.0 | 3.1, 0.7, 4.4 |];
solve minimize cost[i, j] + if i = j then 0.25 elseif i < j then 1 / 3 else 0.5 endif;
