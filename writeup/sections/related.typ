#import "../results.typ": *
#import "../theorems.typ": *

#let given(name) = setting("07_related", name)
#let least(method) = calc.min(..column("07_related_faces", "median", method: method))
#let least-error(method) = fixed(least(method), 1)
#let most = calc.max(..column("07_related_faces", "K"))
#let at-most(method) = pick("07_related_faces", "median", method: method, K: most)
#let stops(row) = row.method in ("L1-PCA", "kernel L1-PCA", "rotation-invariant, exact step") or row.K == "1"

= Related models <related>

#let exact = "rotation-invariant, exact step"
A related method stops if it maximises an L1 norm with an exact step, and in our runs only then.#holds(rows("07_related_endings").all(row => row.froze == if stops(row) { row.runs } else { "0" }))

We ran each model on #given("n") Gaussian samples of #given("sides").product() features (notebook 7). We say that a run _freezes_ if its iterates become exactly constant. Kernel L1-PCA @kernel is the L1-PCA of a factor of the Gram matrix, so the theorems apply to it. L2,1-PCA @l21 maximises
$sum_i norm(U x_i)_2$. For $K = 1$ it is L1-PCA, but for $K > 1$ unit vectors take the place of the signs, and the iterates only converge linearly. L1-HOOI (higher-order orthogonal iteration) @tucker maximises the L1 norm of the core of a
tensor's Tucker decomposition. Its signs settle early, but its inexact step only converges.

For the rotation-invariant model, $⟨S, A(U)⟩ = tr(U B U^top) \/ 2$ with $B = S^top X + X^top S$. So its exact step takes the $K$ leading eigenvectors of $B$, and Theorem 1 applies. The runs freeze at a median of #fixed(pick("07_related_endings", "over_palme", method: exact), 4) times the objective of its usual solver, PALMe @zheng.
None of #pick("07_related_check", "runs") runs on the problems of @check violates the theorem.#holds(pick("07_related_check", "violations") == 0)
PALMe takes the inexact step $U <- PD(beta U + U B)$, extrapolates $U^top U$, and only converges. But for $0 <= gamma < 1$ and $beta >= 2 norm(X)_2 sqrt(n d) + 2 gamma norm(X)_2^2 \/ tau$, its signs change in at most $(2 F_max \/ tau + z_0) \/ (1 - gamma)$ steps.
For its move $Delta$ gains at least $(beta - norm(B)_2) norm(Delta)^2 \/ 2$, where $norm(B)_2 <= 2 norm(X)_2 sqrt(n d)$, and it moves $U^top U$ by at most $sqrt(2) norm(Delta)$. So that gain pays for the extrapolation, and the rest is the proof of Theorem 2.

At its best $K$, none of these models restores occluded faces clearly better than PCA.#holds(rows("07_related_faces").all(row => float(row.median) > 0.95 * least("PCA")))
We occlude #percent(given("share")) of the ORL faces, at $#calc.quo(112, given("shrink")) times #calc.quo(92, given("shrink"))$ pixels, with squares of noise, and give each model its best $K$ between #calc.min(..given("Ks")) and #most. The root mean square error
over #given("face_draws") trials is #least-error("PCA") grey levels for PCA, #least-error("L1-PCA") for L1-PCA, #least-error("L2,1-PCA") for L2,1-PCA and #least-error("rotation-invariant") for the rotation-invariant model.
At a larger $K$ the effect of @faces appears: with $K = #most$, the error is #fixed(at-most("PCA"), 1) for PCA and #fixed(at-most("L1-PCA"), 1) for L1-PCA.#holds(at-most("L1-PCA") < at-most("PCA"))
