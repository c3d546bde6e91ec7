% In binary floating point, 0.1 + 0.2 is more than 0.3.
% expect: 2 solutions
var 0..9: a;
var 0..9: b;
constraint 0.1 * a + 0.2 * b = 0.3;
