% MiniZinc reads this file for every model.

include "nosets.mzn";  % set variables become arrays of Booleans
include "waggle_globals.mzn";
