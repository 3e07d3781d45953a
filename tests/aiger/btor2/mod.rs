//! BTOR2: files, operators and witnesses.

mod files;
mod names;
mod operators;
mod witness;

/// A memory of four words with no start value, a register with one, and a state that is an input in every step.
const STORE: &str = "; a small store
1 sort bitvec 1
2 sort bitvec 2
3 sort bitvec 3
4 sort array 2 3
5 input 2 address
6 input 3 data ; a comment
7 state 4 memory
8 write 4 7 5 6
9 next 4 7 8
10 state 3
11 constd 3 -2
12 init 3 10 11
13 read 3 7 5
14 next 3 10 13
15 output 10 word
16 state 1 noise
17 consth 3 5
18 eq 1 10 17
19 and 1 18 -16
20 bad 19 five
21 neq 1 6 17
22 constraint 21 never_written
";
