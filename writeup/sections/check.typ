#import "../results.typ": *

= Numerical check of the theorems <check>

#let total(key) = grouped(pick("05_finite_steps_totals", key))
#let theorem-rows = rows("05_finite_steps_table1")
We ran each method on #pick("05_finite_steps_table1", "runs", theorem: "3.4") problems of eight kinds: Gaussian, of low rank, integer, sparse integer, the three kinds of chain, and half circles of
samples with nearly equal lengths, on which runs are long without any zero sign. $K$ goes up to 5, $tau$ from $10^(-4)$ to 100, $beta$ from 0.01 to 1,000, and $gamma$ up to
0.999 of Yang's limit, or up to 3 for the guarded method. PAMe and S-PAMe run again with $gamma$ up to $1 \/ 2$. $F_max$ is exact for small problems, and otherwise an upper bound. Each run is continued past its stopping
rule, and counts for every theorem whose assumptions it meets. It is a _violation_ if it exceeds our bound, if a step gains less than the proof says, if something moves that
should be constant, or if a promised FOC point fails the certificate.

None of the #total("runs") runs that a theorem covers is a violation (@theorem-counts).#holds(total("violations") == "0")
Yang gives a bound for #total("runs_with_paper_bound") of them, and #total("past_paper") exceed it.
All of these are chains that start with zero signs, and in #total("past_paper_with_small_tau") of them $tau$ is small enough for a FOC point to be promised.#holds(total("past_paper_on_chains") == total("past_paper") and total("past_paper_without_zeros") == "0")
We chose some $tau$ to make ties, and #total("ties") runs have one.
On most problems the bounds are too large by orders of magnitude, because a typical step changes many signs at once.#holds(median(rows("05_finite_steps_bounds").map(row => float(row.bound) / float(row.steps))) > 10)

#let our-numbers = ("ours": "5", "no ties": "3", "small τ": "3", "NGA freeze": "4", "NGA freeze, K = 1": "4",
  "one half": "6", "one half, PAMe": "6", "κ": "7", "κ, PAMe": "7")
#let theorem-row(row) = (
  our-numbers.at(row.theorem, default: row.theorem), row.method, row.K, row.freezes, row.assumes, row.runs, row.foc_runs,
  if row.runs_with_paper_bound == "0" { "–" } else { row.past_paper }, row.violations,
  if row.most_of_bound == "" { "–" } else { fixed(row.most_of_bound, 2) },
)
#tabulate("05_finite_steps_table1", left-columns: 5,
  ("Theorem", "Method", "K", "Becomes\nconstant", "Assumes", "Runs", "FOC point\npromised", "Exceed\nYang's bound", "Violations", "Fraction of\nour bound"),
  theorem-rows.filter(row => row.theorem not in our-numbers).map(theorem-row)
    + theorem-rows.filter(row => row.theorem in our-numbers).map(theorem-row).sorted(key: cells => cells.first()),
)[The check of Yang's Theorems 3.1 to 4.4 and of our Theorems 3 to 7. The rows 3.4, 4.3 and 4.4 also test our Theorems 1 and 2. All rows also assume $F(U^0) > 0$. Yang's bound for S-PAMe is taken with the constant 4.
  The last column is the largest fraction of our bound that a run of five steps or more used.] <theorem-counts>

#let faults = rows("05_finite_steps_controls").filter(row => row.fault != "none")
#let missed = faults.filter(row => row.violations == "0").map(row => ["#row.fault"])
To show that the check can fail, we put #faults.len() faults into the iteration, one at a time. The check catches #(faults.len() - missed.len()) of them. It misses
#missed.join(", ", last: " and "), which seldom or never make a theorem false. For example, Yang's proofs use only the size of the extrapolation, and not its sign.
A second test compares two implementations step by step, and catches #faults.filter(row => row.disagreements != "0").len() of the #faults.len().
