"""Work counted in products with the data, which unlike seconds comes out the same everywhere."""

import inspect
import warnings
from collections.abc import Callable, Iterator
from contextlib import ExitStack
from typing import Any
from unittest.mock import patch

import numpy as np

from l1pca import Fit, solve
from l1pca._algebra.rows import Rows
from l1pca._algebra.samples import SMALL_DATA_ENTRIES
from l1pca._algebra.spectrum import compress
from l1pca._algebra.storage import as_samples
from l1pca._solvers.auto import route
from l1pca._solvers.run import signs_at
from l1pca_study.baselines.generators import Generator, iterates
from l1pca_study.baselines.solvers import run_generator, variant

Product = Callable[[Rows, np.ndarray], np.ndarray]


def in_own_span(X: np.ndarray) -> np.ndarray:
    """Return wide data in n coordinates, which keeps every objective and saves time."""
    n, d = X.shape
    if d <= n:
        return X
    coordinates, _ = compress(X, 1)
    return coordinates


def counted(X: np.ndarray, K: int, method: str = "auto", **options: Any) -> tuple[Fit, float]:
    """Return a solver's fit, and its multiplications by the data in units of ndK.

    A step of NGA is two such products. `auto` is made to search even where it would enumerate.
    Bit flipping is charged two products a step, and nothing for scoring its flips. A user's
    generator is charged as `_Metered` describes.
    """
    multiplications = 0

    def counting(product: Product) -> Product:
        def call(rows: Rows, factor: np.ndarray) -> np.ndarray:
            nonlocal multiplications
            multiplications += len(factor) * rows.matrix.size
            return product(rows, factor)

        return call

    further_products = 0.0
    with ExitStack() as patches, warnings.catch_warnings(action="ignore"):
        patches.enter_context(patch.object(route, "TINY_ENTRIES", 0))
        patches.enter_context(patch.object(Rows, "project", counting(Rows.project)))
        patches.enter_context(patch.object(Rows, "gather", counting(Rows.gather)))
        if generator := variant(method):
            metered = _Metered(method, generator)
            fit = run_generator(metered, X, K, method, **options)
            further_products = metered.further_products()
        else:
            fit = solve(X, K, method, **options)

    if fit.method == "bitflip":  # it multiplies by its own dense copy, which is not counted above
        further_products = 2 * fit.n_iter
    return fit, multiplications / (X.size * K) + further_products


class _Metered:
    """A user's generator, whose work is counted on the same terms as that of our solvers.

    `solve` takes a step in fewer than the textbook's two products, since it reads only the samples
    whose signs have changed. Any variant could do the same. So each of its steps is repeated here
    in the manner of `solve`, where `counted` sees it. If the generator multiplies by X more often
    than the textbook does, those further products are charged in full.
    """

    def __init__(self, name: str, generator: Generator) -> None:
        self.name = name
        self.generator = generator
        self.__signature__ = inspect.signature(generator)  # so that it gets the same weights
        self.own_products = 0.0
        self.textbook_products = 0

    def __call__(
        self, X: np.ndarray, start: np.ndarray, **weights: float
    ) -> Iterator[tuple[np.ndarray, np.ndarray]]:
        samples = as_samples(X)
        old_signs, _ = signs_at(samples, start)
        samples.gather(old_signs)
        self.textbook_products += 1

        data = X.view(self._counting_array(X.size * len(start)))
        for iterate in iterates(self.name, self.generator, data, start, weights):
            if iterate.is_step:
                S = iterate.S
            signs = samples.split(S.T)
            states = list(zip(signs, old_signs, strict=True))
            is_large = X.size > SMALL_DATA_ENTRIES
            samples.sweep(_repeat_step, states, iterate.U, is_large)
            old_signs = signs
            self.textbook_products += 2
            yield iterate.U, S  # the limit of PAMe comes with the last step's array, as it did

    def further_products(self) -> float:
        """Return the generator's products beyond those of the textbook."""
        return max(self.own_products - self.textbook_products, 0)

    def _counting_array(self, unit: int) -> type[np.ndarray]:
        """Return a kind of array that adds each of its matrix products to `own_products`."""
        meter = self

        class Counting(np.ndarray):
            def __array_ufunc__(self, ufunc: Any, method: Any, *inputs: Any, **options: Any) -> Any:
                plain = [
                    np.asarray(each) if isinstance(each, Counting) else each for each in inputs
                ]
                if "out" in options:
                    options["out"] = tuple(map(np.asarray, options["out"]))
                result = getattr(ufunc, method)(*plain, **options)
                if ufunc is np.matmul:
                    meter.own_products += np.size(result) * np.shape(plain[0])[-1] / unit
                return result

        return Counting


def _repeat_step(
    rows: Rows, signs: tuple[np.ndarray, np.ndarray], U: np.ndarray, is_large: bool
) -> tuple[None, int]:
    """Make the products with which `solve` would go from one block's old signs to its new ones."""
    new, old = signs
    rows.project(U)
    if is_large:
        rows.gather_change(new, old)
    else:
        rows.gather(new)
    return None, 0
