#import "../results.typ": *

= Conclusion

The algorithms for L1-PCA do stop after finitely many steps if their extrapolation is small, and NGA does so at any rank. Two of Yang's bounds need one further term, which counts the signs that start at zero. It is needed even for a proximal
weight with which his proof promises a stationary point. The corrected bound for S-PNGA has the right order, and holds for every model that maximises an L1 norm with an exact step. With a cheap safeguard, it also holds for extrapolation of any weight. It remains open whether NGA's objective is constant
within Yang's bound if the iteration goes on past its stopping rule.

As a robust method, L1-PCA is limited. It is more accurate than PCA when outliers are scattered and distant, and on corrupted faces at a moderate number of components. But spherical PCA is simpler and better in both cases. L1-PCA fails against a cluster, and does not restore corrupted cells or occluded images.
Maximising its objective more thoroughly does not help consistently. Someone who needs robustness should leave out outlying samples, or replace corrupted cells, and can then use either norm.

These conclusions have limits. The certificate proves a local maximum, up to rounding, and the global maximum is known only for small problems. The numerical check supports the proofs but cannot replace them. Trimming
and cell repair are heuristics with no proven breakdown point. Their constants were tuned on data of the kinds shown here, whereas the baselines had only a few settings tuned. The experiments on faces use one set of images, and
the real data sets with known outliers are small.
