% The road to the next node is closed, and two more.
% expect: a solution
include "circuit.mzn";
int: n = 2000;
array [1..n] of var 1..n: next;
constraint circuit(next);
constraint forall(i in 1..n)(next[i] != i mod n + 1 /\ next[i] != 7 * i mod n + 1 /\ next[i] != 13 * i mod n + 1);
