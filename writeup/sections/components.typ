#import "../results.typ": *

#let ratio(method, K, data: "faces") = pick("04_components_greedy", "over_greedy", data: data, method: method, K: K)
#let gain(method, K, data: "faces") = percent(ratio(method, K, data: data) - 1, digits: 1)
#let nested(key) = [#fixed(pick("04_components_nested", key, data: "faces", K: 8), 0)°]
#let lost-rank(n) = percent(pick("04_components_rank", "lost_rank", data: "Gaussian, n = " + str(n), K: 3))

== One component against several <components>

With several components, the non-greedy methods reach a much higher objective than the greedy method, but they do so mainly by rotating the basis
and not by finding a better subspace.

The greedy method @kwak finds one component, projects it out of the data, and repeats. For $K = 1$ it is the same as NGA @nie. For $K > 1$ the two differ, because
$F$, unlike the variance, changes when the components rotate within their own subspace. A projection of length 1 adds 1 to $F$ if it lies along one component, but
$sqrt(K)$ if it is spread evenly over $K$ components. A greedy method cannot exploit this.

We compare the methods on the 400 ORL faces @orl and on 1,797 handwritten digits @digits, each centred on the median of every pixel (@greedy). On the faces, NGA's gain over
the greedy method grows from zero at $K = 1$ to #gain("NGA", 10) at $K = 10$ and #gain("NGA", 40) at $K = 40$, where our default solver gains #gain("auto", 40).
As a control, we keep a method's subspace and only rotate its basis to maximise $F$. At $K = 40$ this gains #gain("rotated greedy", 40) for the greedy subspace, and
#gain("rotated PCA", 40) for the subspace of ordinary PCA. So a higher objective is little evidence of a different, or more robust, subspace.

#plot("04_components_greedy")[Gain in the objective over the greedy method, against the number of components. The greedy method and NGA start from the principal components.
  Rotated PCA keeps PCA's subspace, and rotates its basis to maximise the objective. It does so with our default solver, which tries several starts, whereas NGA has one.] <greedy>

Two further things change with $K$. First, the solutions are not nested as those of PCA are. On the faces with $K = 8$, the nearest component is #nested("to_nearest") away from the
solution for $K = 1$, and the largest principal angle to the subspace for $K = 7$ is #nested("to_subspace"). Each $K$ therefore needs its own fit, and a fit should be rotated to its
principal axes before it is interpreted. Second, the assumption that the signed sums of the samples have full rank, which the bound for S-PAMe still needs, becomes a real condition, but only with very few samples. With $K = 3$ and
five Gaussian features, it failed in #lost-rank(4) of NGA's runs on 4 samples, in #lost-rank(8) on 8 samples, and in #lost-rank(20) on 20. It held in every run on the faces and the digits with $K = 40$.

#assert(column("04_components_rank", "lost_rank", K: 40).sum() == 0, message: "the rank was lost on real data")
