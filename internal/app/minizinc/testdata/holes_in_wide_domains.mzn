% Written value by value, these sets would take gigabytes.
% expect: optimum 1750000001
var 1700000000..1800000000: x;
var opt 1700000000..1800000000: y;
constraint x != 1750000000 /\ occurs(y) /\ y < x;
constraint x in 1750000000..1760000000 union 1790000000..1800000000 \/ y > 1770000000;
solve minimize x;
