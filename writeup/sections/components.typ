#import "../results.typ": *

#let given(name) = setting("04_components", name)
#let sets = rows("04_components_greedy").map(row => row.data).dedup()
#let (wide, tall) = (sets.first(), sets.last())
#let described = if given("data") == "" [the 400 ORL faces @orl and on 1,797 handwritten digits @digits] else { raw(given("data")) }
#let Ks = column("04_components_greedy", "K").dedup().sorted()
#let (least, most) = (Ks.first(), Ks.last())
#let gain(method, K) = pick("04_components_greedy", "over_greedy", data: wide, method: method, K: K) - 1
#let gained(..where) = percent(gain(..where), digits: 1)
// With its own solvers, the notebook names these two curves after the methods.
#let curves = rows("04_components_gamma").map(row => row.method)
#let (plain, guarded) = if "NGA" in curves { ("NGA", "guarded") } else { ("γ = 0 (NGA)", "γ = 1, guarded") }
#let by-gamma(measure, method, K) = pick("04_components_gamma", "median", measure: measure, method: method, K: K)
#let tilt(method, kind, K) = pick("04_components_robustness", "median", method: method, kind: kind, K: K)
#let tilted(..where) = [#fixed(tilt(..where), 0)°]
#let robust-Ks = column("04_components_robustness", "K").dedup().sorted()
#let several = robust-Ks.filter(K => K <= 10).last()
#let deepest = calc.max(..column("04_components_nested", "K"))
#let to-nearest = pick("04_components_nested", "to_nearest", data: wide, K: deepest)
#let tiny-K = calc.min(3, given("tiny_d"), ..given("tiny_sizes"))
#let lost-rank(n) = percent(pick("04_components_rank", "lost_rank", data: "Gaussian, n = " + str(n), K: tiny-K))

== One component against several <components>

With one component the choice of algorithm hardly matters.#holds(calc.abs(gain("auto", least)) < 0.01 and least == 1)
With many, the non-greedy methods reach a much higher objective than the greedy method, mainly by rotating the basis.#holds(gain("NGA", most) > 0.1 and gain("rotated greedy", most) > 0.8 * gain("NGA", most))
Their runs grow longer, and extrapolation begins to pay.#holds(by-gamma("steps", plain, most) > calc.max(by-gamma("steps", plain, least), by-gamma("steps", guarded, most)) and by-gamma("gain", guarded, most) > 0)
A cluster does more harm.#holds(tilt("NGA", "cluster", several) > tilt("NGA", "cluster", least))

The greedy method @kwak finds one component, projects it out of the data, and repeats. For $K = 1$ it is the same as NGA @nie. For $K > 1$ the two differ, because
$F$, unlike the variance, changes when the components rotate within their own subspace. A projection of length 1 adds 1 to $F$ if it lies along one component, but
$sqrt(K)$ if it is spread evenly over $K$ components. A greedy method cannot exploit this.

We compare the methods on #described, with each column centred on its median (@greedy).
On the #wide, NGA's gain over the greedy method grows to #gained("NGA", most) at $K = #most$, where our default solver gains #gained("auto", most).#holds(Ks.windows(2).all(((K, next)) => gain("NGA", K) <= gain("NGA", next)))
As a control, we keep a method's subspace and only rotate its basis to maximise $F$. This gains #gained("rotated greedy", most) for the greedy subspace, and #gained("rotated PCA", most) for the subspace of ordinary PCA.
So a higher objective is little evidence of a different, or more robust, subspace.#holds(gain("rotated PCA", most) > 0.8 * gain("NGA", most))

#plot("04_components_greedy")[Gain in the objective over the greedy method, against the number of components. The greedy method and NGA start from the principal components.
  Rotated PCA keeps PCA's subspace, and rotates its basis to maximise the objective. It does so with our default solver, which tries several starts, whereas NGA has one.] <greedy>

*Steps and extrapolation.* On the #tall, the median run of NGA takes #fixed(by-gamma("steps", plain, least), 0) steps for $K = #least$ and #fixed(by-gamma("steps", plain, most), 0) for $K = #most$ (@by-gamma).
With $K = #least$, extrapolation changes next to nothing.#holds(calc.abs(by-gamma("gain", guarded, least)) < 0.05 and level(by-gamma("steps", guarded, least), by-gamma("steps", plain, least), within: 0.25))
With $K = #most$, the guarded method with $gamma = 1$ takes #fixed(by-gamma("steps", guarded, most), 0) steps, and ends #fixed(by-gamma("gain", guarded, most), 1)~% higher.#holds(by-gamma("gain", guarded, most) > 0)

#plot("04_components_gamma")[The steps until a run stops, and its objective relative to NGA's from the same start, on the #tall. A weight below 1 is that of S-PAMe. Lines are medians of #column("04_components_gamma", "draws").first() random starts.] <by-gamma>

*Nesting.* The solutions are not nested as those of PCA are (@nested).
On the #wide with $K = #deepest$, the nearest component is #fixed(to-nearest, 0)° away from the solution for $K = 1$.#holds(to-nearest > 5)
Each $K$ therefore needs its own fit, and a fit should be rotated to its principal axes before it is interpreted.

#plot("04_components_nested")[Two angles that are zero for PCA: (a) from the solution for $K = 1$ to the nearest of $K$ components, and (b) the largest principal angle between the subspaces for $K - 1$ and $K$.] <nested>

*Robustness.* Against scattered outliers, L1-PCA beats PCA at every $K$ (@by-k).#holds(robust-Ks.all(K => tilt("NGA", "scattered", K) < tilt("PCA", "scattered", K)))
A cluster tilts it by #tilted("NGA", "cluster", least) for $K = #least$ and by #tilted("NGA", "cluster", several) for $K = #several$, where PCA has #tilted("PCA", "cluster", least) and #tilted("PCA", "cluster", several).

#plot("04_components_robustness")[The error against $K$ on 300 samples in 30 dimensions, drawn as in @outliers but with true axes of equal variance. Either 10~% are scattered outliers, or 5~% form a cluster. Lines are medians of #column("04_components_robustness", "draws").first() trials, and bands run from the 10th to the 90th percentile.] <by-k>

#let (fewest, largest) = (calc.min(..given("tiny_sizes")), calc.max(..given("tiny_sizes")))
*Rank.* With $K = #tiny-K$ and #given("tiny_d") Gaussian features, $S^top X$ lost rank in #lost-rank(fewest) of NGA's runs on #fewest samples, and in #lost-rank(largest) on #largest.
It never did on the #sets.join(" and the ").#holds(sets.all(data => column("04_components_rank", "lost_rank", data: data).sum() == 0))
