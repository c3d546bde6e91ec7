% A look-up in a matrix keeps its two indices: folded into one by a linear
% equation, they would pass on their bounds alone.

predicate array_var_int_element2d_nonshifted(var int: idx1, var int: idx2, array [int, int] of var int: xs, var int: y) =
  waggle_int_element2d(idx1, index_set_1of2(xs), idx2, index_set_2of2(xs), array1d(xs), y);

predicate array_var_bool_element2d_nonshifted(var int: idx1, var int: idx2, array [int, int] of var bool: xs, var bool: y) =
  waggle_bool_element2d(idx1, index_set_1of2(xs), idx2, index_set_2of2(xs), array1d(xs), y);

predicate array_var_set_element2d_nonshifted(var int: idx1, var int: idx2, array [int, int] of var set of int: xs, var set of int: y) =
  forall (v in ub_array(xs) union ub(y)) (
    waggle_bool_element2d(idx1, index_set_1of2(xs), idx2, index_set_2of2(xs), [v in x | x in xs], v in y)
  );

predicate array_var_float_element2d_nonshifted(var int: idx1, var int: idx2, array [int, int] of var float: xs, var float: y) =
  let {
    var 1..length(xs): position;
    constraint waggle_int_element2d(idx1, index_set_1of2(xs), idx2, index_set_2of2(xs), [i | i in 1..length(xs)], position);
  } in array_var_float_element(position, array1d(xs), y);
