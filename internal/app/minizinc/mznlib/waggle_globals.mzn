% MiniZinc's global constraints in terms of the predicates that waggle reads.
%
% Those have no body. One is in lang/flatzinc/globals.go, or is any constraint of
% the .bee language with waggle_ before its name. The installer declares the forms
% that follow "also". A predicate whose negation is costly is half-reified (_imp).
% The builtins are not: a full b <-> x = 3 is a bit that x has anyway, and the
% presolver drops the directions that nothing needs.
%
% For each fzn_NAME here, the installer hides the standard fzn_NAME.mzn and
% fzn_NAME_reif.mzn behind empty files. MiniZinc then reifies these bodies, so
% none may have a free variable.

% Different

predicate waggle_all_different(array [int] of var int: xs); % also _reif _imp
predicate waggle_all_different_except(array [int] of var int: xs, set of int: except); % also _reif _imp

predicate fzn_all_different_int(array [int] of var int: xs) = waggle_all_different(xs);

predicate fzn_alldifferent_except(array [int] of var int: xs, set of int: except) =
  waggle_all_different_except(xs, except);

predicate fzn_alldifferent_except_0(array [int] of var int: vs) = waggle_all_different_except(vs, {0});

% Tables and automata

% The rows stand end to end.
predicate waggle_table(array [int] of var int: xs, array [int] of int: rows); % also _reif _imp
% next has a row for each state from 1 and a column for each symbol; 0 rejects.
predicate waggle_regular(array [int] of var int: xs, set of int: symbols, array [int] of int: next, int: start, array [int] of int: accepting); % also _reif _imp
% moves holds triples of state, symbol and next state, and may leave a choice.
predicate waggle_automaton(array [int] of var int: xs, array [int] of int: moves, int: start, array [int] of int: accepting); % also _reif _imp

predicate fzn_table_int(array [int] of var int: xs, array [int, int] of int: tuples) =
  if length(xs) = 0 then card(index_set_1of2(tuples)) > 0 else waggle_table(xs, array1d(tuples)) endif;

predicate fzn_table_bool(array [int] of var bool: xs, array [int, int] of bool: tuples) =
  fzn_table_int([bool2int(x) | x in xs], array2d(index_set_1of2(tuples), index_set_2of2(tuples), [bool2int(t) | t in tuples]));

predicate fzn_regular(array [int] of var int: xs, int: Q, int: S, array [int, int] of int: d, int: q0, set of int: F) =
  waggle_regular(xs, 1..S, array1d(d), q0, [q | q in F]);

predicate fzn_regular_set(array [int] of var int: xs, int: Q, set of int: S, array [int, int] of int: d, int: q0, set of int: F) =
  waggle_regular(xs, S, array1d(d), q0, [q | q in F]);

% MiniZinc declares this older name for any solver that has fzn_regular_set.
predicate fzn_regular(array [int] of var int: xs, int: Q, set of int: S, array [int, int] of int: d, int: q0, set of int: F) =
  fzn_regular_set(xs, Q, S, d, q0, F);

predicate fzn_regular_nfa(array [int] of var int: xs, int: Q, int: S, array [int, int] of set of int: d, int: q0, set of int: F) =
  fzn_regular_nfa(xs, Q, 1..S, d, q0, F);

% replaces fzn_regular_nfa_set
predicate fzn_regular_nfa(array [int] of var int: xs, int: Q, set of int: S, array [int, int] of set of int: d, int: q0, set of int: F) =
  waggle_automaton(xs, [part | q in 1..Q, s in S, next in d[q, s], part in [q, s, next]], q0, [q | q in F]);

% A decision diagram is an automaton that starts in node 1 and accepts in node 0.
predicate fzn_mdd_nondet(array [int] of var int: xs, int: N, array [int] of int: level, int: E,
                         array [int] of int: from, array [int] of set of int: label, array [int] of int: to) =
  waggle_automaton(xs, [part | e in 1..E, s in label[e], part in [from[e], s, to[e]]], 1, [0]);

predicate fzn_mdd(array [int] of var int: xs, int: N, array [int] of int: level, int: E,
                  array [int] of int: from, array [int] of set of int: label, array [int] of int: to) =
  fzn_mdd_nondet(xs, N, level, E, from, label, to);

% Permutations

% first is the first index of xs.
predicate waggle_circuit(array [int] of var int: xs, int: first); % also _reif _imp
predicate waggle_inverse(array [int] of var int: xs, int: first_of_xs, array [int] of var int: ys, int: first_of_ys); % also _reif _imp

function int: waggle_first_index(array [int] of var int: xs) =
  if length(xs) = 0 then 1 else min(index_set(xs)) endif;

% In MiniZinc a single node is no circuit.
predicate fzn_circuit(array [int] of var int: xs) =
  if length(xs) <= 1 then length(xs) = 0 else waggle_circuit(xs, waggle_first_index(xs)) endif;

% A subcircuit becomes a circuit: instead of returning to its first node, it
% goes to an extra one, from there through the skipped nodes in order, and back.
predicate fzn_subcircuit(array [int] of var int: xs) =
  forall (x in xs) (x in index_set(xs)) /\
  waggle_all_different(xs) /\
  waggle_circuit(waggle_full_tour([x - waggle_first_index(xs) + 1 | x in xs]), 1);

function array [int] of var int: waggle_full_tour(array [int] of var int: next) :: promise_total =
  let {
    int: n = length(next);
    int: extra = n + 1;
    array [1..n] of var bool: skipped = [next[i] = i | i in 1..n];
    var int: first = min([extra] ++ [i + (extra - i) * skipped[i] | i in 1..n]);
    array [0..n] of var 1..extra: resume;  % the next skipped node, or else the first
    array [1..n] of var 1..extra: tour;
    constraint resume[n] = first;
    constraint forall (i in 1..n) (
      let { var bool: leaves = next[i] = first \/ not (next[i] in 1..n) } in
      (skipped[i] -> resume[i - 1] = i /\ tour[i] = resume[i]) /\
      (skipped[i] \/ resume[i - 1] = resume[i]) /\
      (leaves -> tour[i] = extra) /\
      (skipped[i] \/ leaves \/ tour[i] = next[i])
    );
  } in tour ++ [resume[0]];

predicate fzn_inverse(array [int] of var int: f, array [int] of var int: invf) =
  waggle_inverse(f, waggle_first_index(f), invf, waggle_first_index(invf));

% Scheduling

% A task of no duration may stand anywhere.
predicate waggle_disjunctive(array [int] of var int: starts, array [int] of var int: durations); % also _reif _imp
predicate waggle_cumulative(array [int] of var int: starts, array [int] of var int: durations, array [int] of var int: uses, var int: capacity); % also _reif _imp

predicate fzn_cumulative(array [int] of var int: start, array [int] of var int: duration,
                         array [int] of var int: resource, var int: capacity) =
  waggle_cumulative(start, duration, resource, capacity);

predicate fzn_cumulative_opt(array [int] of var opt int: start, array [int] of var int: duration,
                             array [int] of var int: resource, var int: capacity) =
  waggle_cumulative([deopt(s) | s in start], duration, [occurs(start[i]) * resource[i] | i in index_set(start)], capacity);

predicate fzn_disjunctive(array [int] of var int: start, array [int] of var int: duration) =
  waggle_disjunctive(start, duration);

% Here a task of no duration may not stand inside another.
predicate fzn_disjunctive_strict(array [int] of var int: start, array [int] of var int: duration) =
  waggle_disjunctive(start, duration) /\
  forall (i, j in index_set(start) where i != j /\ lb(duration[i]) <= 0) (
    duration[i] > 0 \/ start[i] <= start[j] \/ start[i] >= start[j] + duration[j]
  );

predicate waggle_int_array_alternative(array [int] of var int: starts, array [int] of var int: durations, array [int] of var bool: present, var int: start, var int: duration, var bool: occurs); % also _reif

predicate fzn_alternative(var opt int: span_start, var int: span_duration, array [int] of var opt int: start, array [int] of var int: duration) =
  waggle_int_array_alternative([deopt(s) | s in start], duration, [occurs(s) | s in start], deopt(span_start), span_duration, occurs(span_start)) /\
  (absent(span_start) -> span_duration = 0);

% Packing

% first is the first index of loads.
predicate waggle_bin_packing(array [int] of var int: bins, int: first, array [int] of int: weights, array [int] of var int: loads); % also _reif

predicate fzn_bin_packing_load(array [int] of var int: load, array [int] of var int: bin, array [int] of int: weight) =
  waggle_bin_packing(bin, waggle_first_index(load), weight, load);

% A rectangle of no area may lie anywhere, and no size is negative.
predicate waggle_int_arrays_diffn(array [int] of var int: xs, array [int] of var int: ys, array [int] of var int: widths, array [int] of var int: heights); % also _reif _imp

% Here a rectangle of no area may not lie inside another.
predicate fzn_diffn(array [int] of var int: x, array [int] of var int: y, array [int] of var int: dx, array [int] of var int: dy) =
  waggle_int_arrays_diffn(x, y, waggle_not_negative(dx), waggle_not_negative(dy)) /\
  waggle_apart(x, y, dx, dy, {i | i in index_set(x) where lb(dx[i]) <= 0 \/ lb(dy[i]) <= 0}, true);

predicate fzn_diffn_nonstrict(array [int] of var int: x, array [int] of var int: y, array [int] of var int: dx, array [int] of var int: dy) =
  waggle_int_arrays_diffn(x, y, waggle_not_negative(dx), waggle_not_negative(dy)) /\
  waggle_apart(x, y, dx, dy, {i | i in index_set(x) where lb(dx[i]) < 0 \/ lb(dy[i]) < 0}, false);

function array [int] of var int: waggle_not_negative(array [int] of var int: sizes) =
  [if lb(size) >= 0 then size else max(size, 0) endif | size in sizes];

% The standard meaning, for the pairs with a rectangle whose size waggle may ignore.
predicate waggle_apart(array [int] of var int: x, array [int] of var int: y, array [int] of var int: dx, array [int] of var int: dy,
                       set of int: ignored, bool: strict) =
  forall (i in ignored, j in index_set(x) where i < j \/ not (j in ignored)) (
    if strict then false else dx[i] = 0 \/ dy[i] = 0 \/ dx[j] = 0 \/ dy[j] = 0 endif \/
    x[i] + dx[i] <= x[j] \/ y[i] + dy[i] <= y[j] \/ x[j] + dx[j] <= x[i] \/ y[j] + dy[j] <= y[i]
  );

predicate fzn_disjunctive_opt(array [int] of var opt int: start, array [int] of var int: duration) =
  waggle_disjunctive([deopt(s) | s in start], [occurs(start[i]) * duration[i] | i in index_set(start)]);

predicate fzn_disjunctive_strict_opt(array [int] of var opt int: start, array [int] of var int: duration) =
  fzn_disjunctive_opt(start, duration) /\
  forall (i, j in index_set(start) where i != j /\ lb(duration[i]) <= 0) (
    absent(start[i]) \/ absent(start[j]) \/ duration[i] > 0 \/
    deopt(start[i]) <= deopt(start[j]) \/ deopt(start[i]) >= deopt(start[j]) + duration[j]
  );

% Counting

predicate waggle_cardinality(array [int] of var int: xs, array [int] of int: values, array [int] of var int: counts); % also _reif
predicate waggle_cardinality_between(array [int] of var int: xs, array [int] of int: values, array [int] of int: least, array [int] of int: most); % also _reif
predicate waggle_among(array [int] of var int: xs, set of int: values, var int: n); % also _reif
predicate waggle_int_array_nvalue(array [int] of var int: xs, var int: n); % also _reif
predicate waggle_count(array [int] of var int: xs, var int: value, var int: n); % also _reif

predicate fzn_among(var int: n, array [int] of var int: xs, set of int: values) = waggle_among(xs, values, n);

predicate fzn_nvalue(var int: n, array [int] of var int: xs) = waggle_int_array_nvalue(xs, n);

predicate fzn_count_eq(array [int] of var int: xs, var int: value, var int: n) = waggle_count(xs, value, n);

% The standard library calls this one by name.
predicate fzn_count_eq_reif(array [int] of var int: xs, var int: value, var int: n, var bool: b) =
  b <-> waggle_count(xs, value, n);

predicate fzn_global_cardinality(array [int] of var int: xs, array [int] of int: cover, array [int] of var int: count) =
  waggle_cardinality(xs, cover, count);

predicate fzn_global_cardinality_closed(array [int] of var int: xs, array [int] of int: cover, array [int] of var int: count) =
  waggle_all_in(xs, cover) /\ waggle_cardinality(xs, cover, count);

predicate fzn_global_cardinality_low_up(array [int] of var int: xs, array [int] of int: cover,
                                        array [int] of int: lower_bound, array [int] of int: upper_bound) =
  waggle_cardinality_between(xs, cover, lower_bound, upper_bound);

predicate fzn_global_cardinality_low_up_closed(array [int] of var int: xs, array [int] of int: cover,
                                               array [int] of int: lower_bound, array [int] of int: upper_bound) =
  waggle_all_in(xs, cover) /\ waggle_cardinality_between(xs, cover, lower_bound, upper_bound);

% A sum for each window makes few and short clauses. Prefix sums, as in the
% standard library, make an adder of each window.
predicate fzn_sliding_sum(int: low, int: up, int: window_size, array [int] of var int: xs) =
  let { array [int] of var int: items = array1d(xs) } in
  forall (first in 1..length(xs) - window_size + 1) (
    let { array [int] of var int: window = [items[i] | i in first..first + window_size - 1] } in
    low <= sum(window) /\ sum(window) <= up
  );

predicate waggle_all_in(array [int] of var int: xs, array [int] of int: values) =
  let { set of int: allowed = {v | v in values} } in forall (x in xs) (x in allowed);

% Order

predicate waggle_lex_less(array [int] of var int: xs, array [int] of var int: ys); % also _reif
predicate waggle_lex_lesseq(array [int] of var int: xs, array [int] of var int: ys); % also _reif
predicate waggle_int_array_precede(array [int] of var int: xs, array [int] of int: values); % also _reif

predicate fzn_value_precede_int(int: before, int: after, array [int] of var int: xs) = waggle_int_array_precede(xs, [before, after]);

predicate fzn_value_precede_chain_int(array [int] of int: order, array [int] of var int: xs) = waggle_int_array_precede(xs, order);

predicate fzn_lex_less_int(array [int] of var int: xs, array [int] of var int: ys) = waggle_lex_less(xs, ys);

predicate fzn_lex_lesseq_int(array [int] of var int: xs, array [int] of var int: ys) = waggle_lex_lesseq(xs, ys);

predicate fzn_lex_less_bool(array [int] of var bool: xs, array [int] of var bool: ys) =
  waggle_lex_less([bool2int(x) | x in xs], [bool2int(y) | y in ys]);

predicate fzn_lex_lesseq_bool(array [int] of var bool: xs, array [int] of var bool: ys) =
  waggle_lex_lesseq([bool2int(x) | x in xs], [bool2int(y) | y in ys]);

% For the redefinitions

% z is the item in row i and column j. The rows stand end to end in xs.
predicate waggle_int_element2d(var int: i, set of int: rows, var int: j, set of int: columns, array [int] of var int: xs, var int: z);
predicate waggle_bool_element2d(var int: i, set of int: rows, var int: j, set of int: columns, array [int] of var bool: xs, var bool: z);

% The standard library has no reified form for xorall and iffall to use.
predicate array_bool_xor_reif(array [int] of var bool: xs, var bool: b);

% Floats

% A look-up shows that the result is one of the branches, so it can be scaled
% with them. The last condition is always true.
predicate fzn_if_then_else_var_float(array [int] of var bool: c, array [int] of var float: x, var float: y) =
  let { int: n = length(c) } in
  array_var_float_element(min([n - (n - i) * bool2int(array1d(c)[i]) | i in 1..n]), array1d(x), y);

predicate fzn_if_then_else_float(array [int] of var bool: c, array [int] of float: x, var float: y) =
  fzn_if_then_else_var_float(c, x, y);
