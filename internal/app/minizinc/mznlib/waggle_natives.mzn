% The predicates that waggle reads beside FlatZinc's builtins.
%
% Those whose negation is costly are also half-reified (_imp). The builtins are
% not: a full b <-> x = 3 is a bit that x has anyway, and the presolver drops
% the directions that nothing needs.

% The standard library has no reified form for xorall and iffall to use.
predicate array_bool_xor_reif(array [int] of var bool: xs, var bool: b);

predicate waggle_all_different(array [int] of var int: xs);
predicate waggle_all_different_reif(array [int] of var int: xs, var bool: b);
predicate waggle_all_different_imp(array [int] of var int: xs, var bool: b);

predicate waggle_all_different_except(array [int] of var int: xs, set of int: except);
predicate waggle_all_different_except_reif(array [int] of var int: xs, set of int: except, var bool: b);
predicate waggle_all_different_except_imp(array [int] of var int: xs, set of int: except, var bool: b);

% The rows stand end to end.
predicate waggle_table(array [int] of var int: xs, array [int] of int: rows);
predicate waggle_table_reif(array [int] of var int: xs, array [int] of int: rows, var bool: b);
predicate waggle_table_imp(array [int] of var int: xs, array [int] of int: rows, var bool: b);

% next has a row for each state from 1 and a column for each symbol; 0 rejects.
predicate waggle_regular(array [int] of var int: xs, set of int: symbols, array [int] of int: next, int: start, array [int] of int: accepting);
predicate waggle_regular_reif(array [int] of var int: xs, set of int: symbols, array [int] of int: next, int: start, array [int] of int: accepting, var bool: b);
predicate waggle_regular_imp(array [int] of var int: xs, set of int: symbols, array [int] of int: next, int: start, array [int] of int: accepting, var bool: b);

% moves holds triples of state, symbol and next state, and may leave a choice.
predicate waggle_automaton(array [int] of var int: xs, array [int] of int: moves, int: start, array [int] of int: accepting);
predicate waggle_automaton_reif(array [int] of var int: xs, array [int] of int: moves, int: start, array [int] of int: accepting, var bool: b);
predicate waggle_automaton_imp(array [int] of var int: xs, array [int] of int: moves, int: start, array [int] of int: accepting, var bool: b);

% first is the first index of xs.
predicate waggle_circuit(array [int] of var int: xs, int: first);
predicate waggle_circuit_reif(array [int] of var int: xs, int: first, var bool: b);
predicate waggle_circuit_imp(array [int] of var int: xs, int: first, var bool: b);

predicate waggle_inverse(array [int] of var int: xs, int: first_of_xs, array [int] of var int: ys, int: first_of_ys);
predicate waggle_inverse_reif(array [int] of var int: xs, int: first_of_xs, array [int] of var int: ys, int: first_of_ys, var bool: b);
predicate waggle_inverse_imp(array [int] of var int: xs, int: first_of_xs, array [int] of var int: ys, int: first_of_ys, var bool: b);

% A task of no duration may stand anywhere.
predicate waggle_disjunctive(array [int] of var int: starts, array [int] of var int: durations);
predicate waggle_disjunctive_reif(array [int] of var int: starts, array [int] of var int: durations, var bool: b);
predicate waggle_disjunctive_imp(array [int] of var int: starts, array [int] of var int: durations, var bool: b);

predicate waggle_cumulative(array [int] of var int: starts, array [int] of var int: durations, array [int] of var int: uses, var int: capacity);
predicate waggle_cumulative_reif(array [int] of var int: starts, array [int] of var int: durations, array [int] of var int: uses, var int: capacity, var bool: b);
predicate waggle_cumulative_imp(array [int] of var int: starts, array [int] of var int: durations, array [int] of var int: uses, var int: capacity, var bool: b);

predicate waggle_cardinality(array [int] of var int: xs, array [int] of int: values, array [int] of var int: counts);
predicate waggle_cardinality_reif(array [int] of var int: xs, array [int] of int: values, array [int] of var int: counts, var bool: b);

predicate waggle_cardinality_between(array [int] of var int: xs, array [int] of int: values, array [int] of int: least, array [int] of int: most);
predicate waggle_cardinality_between_reif(array [int] of var int: xs, array [int] of int: values, array [int] of int: least, array [int] of int: most, var bool: b);

predicate waggle_among(array [int] of var int: xs, set of int: values, var int: n);
predicate waggle_among_reif(array [int] of var int: xs, set of int: values, var int: n, var bool: b);

predicate waggle_count(array [int] of var int: xs, var int: value, var int: n);
predicate waggle_count_reif(array [int] of var int: xs, var int: value, var int: n, var bool: b);

predicate waggle_lex_less(array [int] of var int: xs, array [int] of var int: ys);
predicate waggle_lex_less_reif(array [int] of var int: xs, array [int] of var int: ys, var bool: b);

predicate waggle_lex_lesseq(array [int] of var int: xs, array [int] of var int: ys);
predicate waggle_lex_lesseq_reif(array [int] of var int: xs, array [int] of var int: ys, var bool: b);

% z is the item in row i and column j. The rows stand end to end in xs.
predicate waggle_int_element2d(var int: i, set of int: rows, var int: j, set of int: columns, array [int] of var int: xs, var int: z);
predicate waggle_bool_element2d(var int: i, set of int: rows, var int: j, set of int: columns, array [int] of var bool: xs, var bool: z);
