#import "../results.typ": *
#import "../theorems.typ": *

#set figure(placement: none) // on the last page, a floating table would leave a gap above it
#let or-dash(value, digits) = if value == "" { "–" } else { fixed(value, digits) }
#let least-error(method) = fixed(calc.min(..column("07_related_faces", "median", method: method)), 1)
#let at-20(method) = fixed(pick("07_related_faces", "median", method: method, K: 20), 1)

= Related models <related>

#let exact = "rotation-invariant, exact step"
#assert.eq(pick("07_related_check", "violations"), 0)
A related method stops if it maximises an L1 norm with an exact step, and in our runs only then.

@endings shows how the iterations end. We say that a run _freezes_ if its iterates become exactly constant. Kernel L1-PCA @kernel is the L1-PCA of a factor of the Gram matrix, so the theorems apply to it. L2,1-PCA @l21 maximises
$sum_i norm(U x_i)_2$. For $K = 1$ it is L1-PCA, but for $K > 1$ unit vectors take the place of the signs, and the iterates only converge linearly. L1-HOOI (higher-order orthogonal iteration) @tucker maximises the L1 norm of the core of a
tensor's Tucker decomposition. Its signs settle early, but its inexact step only converges.

The rotation-invariant model freezes with the exact step of Theorem 1, at a median of #fixed(pick("07_related_endings", "over_palme", method: exact), 4) times the objective of its usual solver, PALMe @zheng. None of #pick("07_related_check", "runs") runs on the problems of @check violates the theorem.
PALMe takes the inexact step $U <- PD(beta U + U B)$, extrapolates $U^top U$, and only converges. But if $0 <= gamma < 1$ and $beta >= 2 norm(X)_2 sqrt(n d) + 2 gamma norm(X)_2^2 \/ tau$, its signs change in at most $(2 F_max \/ tau + z_0) \/ (1 - gamma)$ steps. The reason is that a move $Delta$ of $U$
gains at least $(beta - norm(B)_2) norm(Delta)^2 \/ 2$, and changes $U^top U$ by at most $sqrt(2) norm(Delta)$. The rest is the proof of Theorem 2. This does not cover the adaptive $beta$ of our runs.

#tabulate("07_related_endings", ("Model", "K", "Runs", "Runs that froze", "Steps", "Last sign change", "Rate"),
  rows("07_related_endings").map(row =>
    (if row.method == "rotation-invariant" { "rotation-invariant, PALMe" } else { row.method }, row.K, row.runs, row.froze, or-dash(row.steps, 1), or-dash(row.last_flip, 1), or-dash(row.rate, 2))),
)[How the runs end, on 60 Gaussian samples of 20 features. A run is stopped when a step is shorter than $10^(-11)$. The last three columns are medians, and the rate is the factor by which each of the
  last steps shrinks.] <endings>

At its best $K$, none of these models restores occluded faces clearly better than PCA. We occlude a fifth of the ORL faces, at $28 times 23$ pixels, with squares of noise, and give each model its best $K$ between 2 and 40. The root mean square error
over two trials is #least-error("PCA") grey levels for PCA, #least-error("L1-PCA") for L1-PCA, #least-error("L2,1-PCA") for L2,1-PCA and #least-error("rotation-invariant") for the rotation-invariant model. It is #least-error("L1-HOOI") for
L1-HOOI and #least-error("kernel L1-PCA") for kernel L1-PCA, against #least-error("HOSVD") and #least-error("kernel PCA") for their least-squares counterparts, the higher-order singular value decomposition and kernel PCA. At a larger $K$ the effect of @faces appears: with $K = 20$, the error is #at-20("PCA") for PCA, #at-20("L1-PCA") for L1-PCA and #at-20("L1-HOOI") for L1-HOOI.
