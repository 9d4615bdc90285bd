#import "../results.typ": *

= Outliers in real data <real>

#let classics = "10_real_outliers_classics"
#let sets = rows(classics).map(row => row.data).dedup()
#let misfit(method, data) = pick(classics, "misfit", method: method, data: data)
#let wins(method, other) = sets.filter(data => misfit(method, data) < misfit(other, data)).len()
#let given(name) = setting("10_real_outliers", name)
#let classic-trim = given("classic_trim")
#let (_, some, ..) = given("shares").sorted()
#let many = calc.max(..given("shares"))
#let flags(key, trim) = fixed(column("10_real_outliers_flags", key, trim: trim).sum(), 0)
#let mcd-flags(key) = fixed(column("10_real_outliers_mcd_flags", key).sum(), 0)
#let best(key, method, share, data) = pick("10_real_outliers_labels", key, data: data, method: method, share: share)
#let error(method, share, data: "digits") = [#fixed(best("median", method, share, data), 1)~%]

#let wrong(method, share) = best("median", method, share, "digits")
On real data the L1 norm alone helps a little against outliers, but the simpler spherical PCA @spherical helps more.#holds(wins("L1-PCA", "PCA") > sets.len() / 2 and wins("spherical PCA", "L1-PCA") > sets.len() / 2)
After trimming, the choice of norm hardly matters.#holds(sets.all(data => level(misfit("trimmed L1-PCA", data), misfit("PCA of kept", data))))

*Known outliers.* We use #sets.len() small data sets whose outliers are known. The project has the stars, animals and wood data @leroy, the bushfire
data @bushfire and the data of Hawkins, Bradu and Kass @hbk. The outliers in the wood data and in the last set are artificial.
L1-PCA is nearer to the regular samples than PCA on #wins("L1-PCA", "PCA") of the #sets.len() sets, and spherical PCA is nearer than
L1-PCA on #wins("spherical PCA", "L1-PCA") (@real-classics). Without trimming, the distances from the L1-PCA fit reveal
#flags("found", 0) of the #flags("known", 0) outliers. When up to #percent(classic-trim) of the samples may be trimmed, they reveal #flags("found", classic-trim),
and also flag #flags("others", classic-trim) regular samples. The Mahalanobis distance under the minimum covariance determinant (MCD) @mcd
does about as well: it reveals #mcd-flags("found") and flags #mcd-flags("others") regular samples.#holds(level(int(mcd-flags("found")), int(flags("found", classic-trim)), within: 0.2))

#tabulate(classics, ("Method", ..sets), by-method(classics, "misfit", sets.map(data => (data: data)), digits: 2,
  methods: ("PCA", "greedy", "L1-PCA", "spherical PCA", "MinCovDet PCA", "PCA of kept", "trimmed L1-PCA", "trimmed spherical PCA")),
)[The root mean square distance of the regular samples from the fitted subspace, divided by the least possible. $K$ is 1 for the stars
  and the animals, and 2 for the others. Greedy is Kwak's method @kwak. The three trimmed methods are fitted to the same samples. The measure
  favours trimmed PCA, which scores 1 if exactly the known outliers are trimmed.] <real-classics>

*Wrong labels.* We train on half of the handwritten digits @digits or of the breast cancer data @cancer, as scikit-learn @sklearn
provides them, and give a fraction of that half the label of another class. Each class gets its own centre and $K$ components, and a
test sample is assigned to the class with the nearest subspace. With #percent(some) of the digits' labels wrong, PCA misclassifies
#error("PCA", some) of the test samples, L1-PCA #error("L1-PCA", some) and spherical PCA #error("spherical PCA", some).
So L1-PCA gains here too, although we have not measured how far these outliers lie.#holds(wrong("L1-PCA", some) < wrong("PCA", some))
Trimming up to #percent(given("trim")) of each class pays only when many labels are wrong.#holds(wrong("trimmed L1-PCA", many) < wrong("L1-PCA", many) and wrong("trimmed L1-PCA", 0) > wrong("L1-PCA", 0))
With #percent(many) wrong, trimmed L1-PCA misclassifies #error("trimmed L1-PCA", many), trimmed PCA #error("PCA of kept", many) and trimmed spherical PCA #error("trimmed spherical PCA", many).
With none wrong, trimmed L1-PCA misclassifies #error("trimmed L1-PCA", 0) against PCA's #error("PCA", 0), probably because trimming discards the rarer styles of a digit.#holds(wrong("trimmed L1-PCA", 0) > wrong("PCA", 0))

#let with-components = calc.min(..rows("10_real_outliers_labels_by_k", data: "breast cancer", share: many)
  .filter(row => row.K != "0").map(row => float(row.median)))
On the breast cancer data with #percent(many) wrong labels, every method does best with no components at all.#holds(column("10_real_outliers_labels", "K", data: "breast cancer", share: many).all(K => K == 0))
The nearest class mean misclassifies #error("PCA", many, data: "breast cancer"), and no method with $K$ from 1 to #calc.max(..given("Ks")) less than #fixed(with-components, 1)~%.
