// The broad findings that the abstract, the introduction and the conclusion all state, as comparisons.

#import "results.typ": *

#let share = setting("02_outliers", "usual_share")
#let angle(method, kind) = pick("02_outliers_by_share", "median", method: method, kind: kind, share: share)
#let by-distance(method, kind) = column("02_outliers_by_distance", "median", method: method, kind: kind)
#let with-cells(method) = column("02_outliers_cells", "median", method: method, kind: "bad cells")
#let restored(method) = column("03_faces_best", "median", method: method, share: setting("03_faces", "shares").first())
#let dots(key, method) = pick("03_faces_contrast", key, method: method, occluder: "noise", contrast: 127.5)

#let cycles = (
  rows("05_finite_steps_families").all(row => row.S-PAMe == "cycle" and row.PAMe == "cycle" and row.guarded == "converged")
  and rows("05_finite_steps_cycles").all(row => row.stop == if row.method == "PAMe" { "cycle" } else { "converged" }))

#let distant-and-scattered = (
  angle("L1-PCA", "scattered") < angle("PCA", "scattered")
  and by-distance("L1-PCA", "scattered").last() < by-distance("PCA", "scattered").last()
  and by-distance("L1-PCA", "scattered").first() > by-distance("PCA", "scattered").first()
  and by-distance("L1-PCA", "cluster").zip(by-distance("PCA", "cluster")).all(((ours, pca)) => ours > 0.9 * pca))

// The gain with dots is over a grey level, and at least four times that with any other occluder.
#let dots-alone = dots("gain", "NGA") > 1 and rows("03_faces_contrast", method: "NGA").all(row =>
  row.occluder == "noise" or float(row.gain) < dots("gain", "NGA") / 4)

#let spherical-wins = angle("spherical PCA", "scattered") < angle("L1-PCA", "scattered") and dots("median", "spherical PCA") < dots("median", "NGA")

#let cells-need-repair = (
  with-cells("cell repair").zip(with-cells("L1-PCA")).all(((repair, plain)) => repair < plain / 2)
  and restored("cell repair").zip(restored("NGA")).all(((repair, plain)) => repair < plain))

#let other-defences = spherical-wins and cells-need-repair and ("scattered", "cluster").all(kind =>
  angle("PCA of kept", kind) < angle("L1-PCA", kind) / 2)
