% MiniZinc reads this file for every model.

include "nosets.mzn";  % set variables become arrays of Booleans
include "waggle_globals.mzn";

% FlatZinc lists a set with a hole value by value, so x != 5 on a billion values
% would take gigabytes. Such domains and sets are passed as their ranges instead.
mzn_opt_only_range_domains = true;

predicate waggle_in_ranges(var int: x, array [int] of int: ends); % also _reif

function array [int] of int: waggle_ends(set of int: s) =
  let { int: largest = 9223372036854775807 } in [max(min(end, largest), -largest) | end in set_to_ranges(s)];

predicate set_in(var int: x, set of int: s) = waggle_in_ranges(x, waggle_ends(s));
predicate set_in_reif(var int: x, set of int: s, var bool: b) = waggle_in_ranges_reif(x, waggle_ends(s), b);

% MiniZinc 2.6 would take the one for set variables, and make a Boolean for each value.
predicate set_in_imp(var int: x, set of int: s, var bool: b) = waggle_in_ranges_reif(x, waggle_ends(s), b);
