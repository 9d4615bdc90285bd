#import "../results.typ": *
#import "../theorems.typ": *

= Proofs of the cycles <cycles>

We use the notation of @proofs. Each construction is first worked out for $tau = beta = 0$, and the next lemma extends it to small weights.

#claim[Lemma 4][Suppose that a run with $tau = beta = 0$ has $(S^k)^top X$ of full rank in every step, and that no sample has a zero projection on any $E_k$. Then for all small enough $tau$ and $beta$, the run from the same start has the same signs in every step.]
#proof[There are finitely many sign matrices, so the given run has finitely many $E_k$. Their absolute projections therefore have a least value $eta > 0$. PD is continuous at a matrix of full rank. So for any $epsilon > 0$ there is a $beta_0$ such that $PD(beta U + S^top X)$ is within $epsilon$ of $PD(S^top X)$, for every $S$ of the run, every orthonormal $U$ and every $beta < beta_0$.

  Suppose that both runs have the same $S^1, ..., S^k$. Then their $U^k$ and $U^(k - 1)$ are within $epsilon$ of each other, and their $E_k$ within $(1 + 2 gamma) epsilon$. If $tau + (1 + 2 gamma) epsilon max norm(x_i) < eta$, then their $S^(k + 1)$ agree too. The lemma follows by induction.]

== Theorem 8

#proof(of: [Theorem 8])[First let $1 \/ 2 < gamma < 3 \/ 2$, and let $theta = pi \/ n$ for a large $n$. Take the samples $x_i = (cos i theta, sin i theta, 0)$ for $0 < i < n$, and $x_0 = (1, 0, 4 theta)$. The third coordinate only serves to set off the cycle.

  _The states._ In the plane, the signed samples $plus.minus x_i$ point along all the multiples of $theta$. We say that the signs are in state $j$ if they choose the $n$ directions $j theta, ..., (j + n - 1) theta$. The signed sum then points to the middle of those, with the length $R = 1 \/ sin(theta \/ 2)$ in the plane, and has the third coordinate $plus.minus 4 theta$.
  So its length $L$ is the same in every state, and $R \/ L$ tends to 1. The direction $(j + l) theta$ has the projection $(R \/ L) sin((l + 1 \/ 2) theta)$ on the resulting $U$. For $x_0$ there is a further term of the size $16 theta^2 \/ L = O(theta^3)$.

  _A step from state $j - 1$ to state $j$ is followed by one to state $j + 1$._ Up to the factor $R \/ L$ and that further term, the direction $(j + l) theta$ has on $E$ the projection
  #unnumbered($ q_l = (1 + gamma) sin((l + 1 / 2) theta) - gamma sin((l + 3 / 2) theta). $)
  For $l = 0$ this is $(1 - 2 gamma cos theta) sin(theta \/ 2)$, which is negative for a large $n$. For $0 < l < n$, the second sine is at most $5 \/ 3$ times the first, because $sin(x) \/ x$ falls on $(0, pi]$. So $q_l >= (1 - 2 gamma \/ 3) sin(theta \/ 2) > 0$.
  Both bounds are of the order $theta$, so the further term changes no sign. Exactly the sign of the direction $j theta$ flips, and that is state $j + 1$.

  _The start._ Let $U^0 = (sin(theta \/ 2), cos(theta \/ 2), 1) \/ sqrt(2)$. All its signs are 1, which is state 0. On $E_1$, each $x_i$ with $i > 0$ has the projection $((1 + gamma) R \/ L - gamma \/ sqrt(2)) sin((i + 1 \/ 2) theta)$, which is positive.
  That of $x_0$, divided by $theta$, tends to $(1 + gamma - gamma \/ sqrt(2)) \/ 2 - 4 gamma \/ sqrt(2)$, which is negative for $gamma > 1 \/ 2$. So step 1 leads to state 1. The signs then change in every step, and Lemma 4 applies.

  Now let $gamma >= 3 \/ 2$. Take the four samples in the plane at 0°, 45°, 90° and 135°, and start at 50°. The signs are in state 0, so the first step turns $U$ to 67.5°, that is, by 17.5°. After a turn by $delta$, the point $E$ leads $U$ by the angle $psi$ with
  #unnumbered($ tan psi = (sin delta) / (1 \/ gamma + 1 - cos delta). $)
  This rises with $gamma$. At $gamma = 3 \/ 2$ it is 0.42, 0.74 and 0.6 for $delta = 17.5°$, 45° and 90°, and each of these exceeds $tan 22.5° = 0.414$. The denominator is positive, so $22.5° < psi < 90°$. One sign flips at 22.5° from $U$, and a second at 67.5°. So $U$ turns by 45° or 90° again, for ever.
  This holds for any positive $tau$ below the finitely many non-zero projections, and a zero projection then keeps its sign.]

== Theorem 9

Two of the constructions use pairs of components of the form $(plus.minus w, e) \/ sqrt(2)$. The following fact about them is needed twice. If $Q$ is orthogonal, then $PD(Q M) = Q PD(M)$. Take the $Q$ that replaces two rows $(plus.minus p, t e)$ by their sum and difference over $sqrt(2)$, which are $(0, sqrt(2) t e)$ and $(sqrt(2) p, 0)$.
If $e$ is a coordinate that no other row uses, then $Q M$ is block diagonal, and PD acts on each block alone. So the pair becomes $(plus.minus w, e) \/ sqrt(2)$, where $w$ is what PD makes of the row $sqrt(2) p$ in its block.

#proof(of: [part (a)])[Let $K = 3$, and write the first two of four coordinates as a complex number. For a small angle $phi > 0$, let
  #unnumbered($ y = (sqrt(2) e^(2 i phi) - 1) \/ 2, quad T = 1 + 2 gamma, quad t = (1 + i) \/ 2. $)
  The six samples are $(1, 0, 0)$, $(i, 0, 0)$, and $(i^l y, T, 0)$ for $l = 0, ..., 3$. The start has the rows $(t, 0, 1 \/ sqrt(2))$ and $(plus.minus t, 1, minus.plus 1 \/ sqrt(2)) \/ sqrt(2)$, which are orthonormal. No sample has a last coordinate, so we leave that out from here on.
  We show by induction that the components have the form $(v, 0)$ and $(plus.minus w, 1) \/ sqrt(2)$. Then $E$ has the same form, with $hat(v)$ and $hat(w)$ in place of $v$ and $w$. At the start, all four of these numbers are $t$.

  _The signed sums._ Let $s$ and $s'$ be the signs of $hat(v)$ and $hat(w)$, taken in the real and the imaginary part alone. So both are among $plus.minus 1 plus.minus i$. On the first component, the first two samples contribute $(s, 0)$. Assume that $hat(v)$ stays in its quadrant if it is turned by $-arg y$. Then the other four contribute $(2 y s, 0)$, and the sum is $(sqrt(2) e^(2 i phi) s, 0)$.
  On the other two components, the last four samples have the sign 1, because $abs(y) abs(hat(w)) < T$. So those sums are $(plus.minus s', 4 T)$. By the fact above, the new $v$ and $w$ are the polar factor of the two rows $e^(2 i phi) s$ and $s'$.

  _The polar factor._ Assume that $s' = plus.minus s$. The two rows are independent and have equal lengths, so their polar factor is the orthonormal pair with the same bisector. For either sign, that is
  #unnumbered($ arg v = arg s + 45° + phi, quad arg w = arg s' - 45° + phi. $)
  So $v$ lies just past the axis that follows $s$ anticlockwise, and $w$ just before the axis that follows $s'$ clockwise.

  _The extrapolation._ As $phi$ tends to 0, step 1 moves $v$ anticlockwise and $w$ clockwise by 45°, from the length $1 \/ sqrt(2)$ to 1. The extrapolated points then lead them by an angle that tends to $arctan(gamma \/ (2 + gamma))$. After a quarter turn, the lead is $arctan(gamma \/ (1 + gamma))$. Both limits lie strictly between 0 and 45°, and $arg y$ tends to 0.
  So for a small $phi$, the lead exceeds both $phi$ and $arg y$. Then $hat(v)$ is in the quadrant of $i s$, also when it is turned by $-arg y$, and $hat(w)$ is in the quadrant of $-i s'$. Both assumptions hold again, and $v$ and $w$ make opposite quarter turns. So the signs change in every step, and Lemma 4 applies.

  For $K > 3$, add $K - 3$ further coordinates, each with one sample and one starting component along it. Every matrix of the run is then block diagonal, and the first block is as before.]

#proof(of: [part (b)])[Write $m$ for the given $kappa$, and let $T = (1 + 2 gamma) m$. There are five coordinates, of which we group the first two. The eight samples are
  #unnumbered($ (plus.minus y, 0, T, 0) "for" y = (m, 1) "and" (-1, m), quad quad (plus.minus y, T, 0, 0) "for" y = (m, -1) "and" (1, m). $)
  With $a = 1 - 1 \/ m$, $b = 1 \/ m$ and $c = sqrt(2 a b)$, the start has the orthonormal rows $(plus.minus (a, b), 1, 0, plus.minus c) \/ sqrt(2)$ and $(plus.minus (b, a), 0, 1, minus.plus c) \/ sqrt(2)$. Again we leave out the last coordinate. By induction, the components are $(plus.minus v, 1, 0) \/ sqrt(2)$ and $(plus.minus w, 0, 1) \/ sqrt(2)$, and $E$ has the same form with $hat(v)$ and $hat(w)$.

  _The signed sums._ We shall see that the absolute entries of $hat(v)$ sum to at most $1 + 2 gamma$, and likewise those of $hat(w)$. Then $T$ exceeds every $abs(y dot hat(v))$ and $abs(y dot hat(w))$. So the first four samples have the sign 1 on the last two components, and the last four on the first two. The signed sums are therefore $(plus.minus 2 p, 4 T, 0)$ and $(plus.minus 2 q, 0, 4 T)$.
  Here $p = sum y sgn(y dot hat(v))$ over the first two $y$, and $q = sum y sgn(y dot hat(w))$ over the other two. By the fact above, the new $v$ and $w$ are the polar factor of the two rows $p$ and $q$.

  _The first step._ Let $B_plus.minus$ be the positive definite matrix with $m + 1$ on its diagonal and $plus.minus (m - 1)$ off it. At the start, $p = (m - 1, m + 1)$ and $q = (m + 1, m - 1)$. These rows are $B_+$ times the rows $e_2$ and $e_1$, so $v = e_2$ and $w = e_1$.
  Then $hat(v) = (-g, 1 + g)$ and $hat(w) = (1 + g, -g)$, with $g = gamma a$. The condition on $gamma$ says that $g (m - 1) > 1$. So $(m, 1) dot hat(v) = 1 - g (m - 1) < 0$, while $(-1, m) dot hat(v) > 0$. Hence $p$ becomes $J p$, where $J$ is the anticlockwise quarter turn. In the same way, $q$ becomes $J^(-1) q$.

  _The later steps._ The rows $J p$ and $J^(-1) q$ are $B_-$ times the rows $-e_1$ and $-e_2$. So $v$ turns by $J$, and $w$ by $J^(-1)$. The new $hat(v)$ is $J (-g, 1 + g)$, now with the larger $g = gamma$, and the new $hat(w)$ is $J^(-1) (1 + g, -g)$. Up to sign, $J$ maps each pair of $y$ to itself. So $p$ and $q$ turn as before.
  After two turns both are negated, and so are $v$ and $w$. The run thus repeats with the period 4, and Lemma 4 applies.

  _The value of $kappa$._ In the basis of sums and differences, $H_k$ has the blocks $4 sqrt(2) T I$ and $2 sqrt(2) B_plus.minus$, with alternating signs. $B_+$ and $B_-$ both have the eigenvalues $2 m$ and 2, with their eigenvectors $(1, 1)$ and $(1, -1)$ exchanged. So for $beta = 0$, some direction grows by exactly the factor $m$ in every step.]

#let steps = rows("05_finite_steps_signs_of_two")
#let signs(row) = (row.first, row.second)
#let period = steps.len() - 2 - range(steps.len()).position(k => steps.slice(k, k + 2).map(signs) == steps.slice(-2).map(signs))
#let margin = calc.min(..column("05_finite_steps_signs_of_two", "margin"))
#proof(of: [part (c)])[Take the six samples
  #unnumbered($ (2, -8, 8), quad (1, -16, 1), quad (1, 1, 2), quad (-10, 1, 8), quad (-1, 4, -4), quad (-13, 1, 3), $)
  and start from $e_1$ and $e_2$. This part is a finite computation. For a matrix $M$ with two independent rows, $PD(M) = G^(-1 \/ 2) M$ with $G = M M^top$, and $G^(1 \/ 2) = (G + s I) \/ sqrt(tr G + 2 s)$ with $s = sqrt(det G)$. So each row of @two-cycle can be checked with a pocket calculator.
  Every projection that decides a sign is at least #fixed(calc.floor(100 * margin) / 100, 2) from zero, so rounding plays no part.#holds(margin > 0.01)
  With $beta = 0$, two successive sign matrices determine all later ones. The last two rows repeat those #period steps before them, and no three successive rows are equal.#holds(period > 1 and steps.map(signs).windows(3).all(three => three.dedup().len() > 1))
  So the run never stops, and Lemma 4 applies.]

#tabulate("05_finite_steps_signs_of_two", left-columns: 3, ("Step", "Signs of component 1", "Signs of component 2", "Least projection"),
  steps.map(row => (row.step, row.first, row.second, fixed(row.margin, 2))),
)[The cycle with two components. A row has the signs $S^k$ of the six samples that enter step $k$, and the least absolute projection on $E_k$, which decides the next row.] <two-cycle>
