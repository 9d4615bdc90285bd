#import "../results.typ": *
#import "../summary.typ"

= Conclusion

The algorithms for L1-PCA do stop after finitely many steps if their extrapolation is not too large, and the iterates of NGA become constant at any rank. Two of Yang's bounds need one further term, which counts the signs that start at zero.
With one component, extrapolation is safe exactly up to $gamma = 1 \/ 2$. With several it needs a condition on the data, and with a cheap safeguard it stops for any weight.#holds(summary.cycles)
Two questions are open. Can two components cycle for every $gamma > 0$? And for $K > 1$, are the iterates of NGA constant within $ceil(F_max \/ tau_0)$ steps? The second is our own, since Yang's bound is on the objective.

As a robust method, L1-PCA is limited. It beats PCA reliably when the outliers are both distant and scattered, and otherwise gains little or loses.#holds(summary.distant-and-scattered)
That holds for occluded faces too.#holds(summary.dots-alone)
Spherical PCA is simpler, and better in those cases.#holds(summary.spherical-wins)
L1-PCA fails against a cluster, and does not restore corrupted cells or occluded images.#holds(summary.angle("L1-PCA", "cluster") > 45 and summary.cells-need-repair)
Maximising its objective more thoroughly does not help consistently.#holds(median(column("02_outliers_maxima", "correlation", kind: "cluster")) > 0)
Someone who needs robustness should leave out outlying samples, or replace corrupted cells, and can then use either norm.#holds(summary.other-defences)

These conclusions have limits. The certificate proves a local maximum, up to rounding, and the global maximum is known only for small problems. The numerical check supports the proofs but cannot replace them. Trimming
and cell repair are heuristics with no proven breakdown point. Their constants were tuned on data of the kinds shown here, whereas the baselines had only a few settings tuned. The experiments on faces use one set of images, and
the real data sets with known outliers are small.
