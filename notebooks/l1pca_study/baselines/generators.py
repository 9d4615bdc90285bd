"""Run a generator in the style of `l1pca.paper`, which may be a user's variant of an algorithm.

Such a function takes the (n, d) samples X, a (K, d) start and any of the `WEIGHTS`. It yields the
components U and the (n, K) signs S after each step, and returns when it has converged.
"""

import inspect
from collections.abc import Callable, Iterable, Iterator, Mapping
from typing import Any, NamedTuple

import numpy as np

Generator = Callable[..., Iterable[tuple[np.ndarray, np.ndarray]]]

WEIGHTS = ("tau", "beta", "gamma")
#: A second argument with one of these names, in any capitals, is a start and not a number K.
START_NAMES = ("u0", "u", "start", "init")
#: Rows that are further from orthonormal could inflate the objective. This admits float32.
ORTHONORMAL_TOLERANCE = 1e-5


class Iterate(NamedTuple):
    """One pair that a generator has yielded."""

    U: np.ndarray
    S: np.ndarray
    is_step: bool  # false for the limit that PAMe yields after its last step


def second_argument(function: Callable[..., Any]) -> str:
    """Return the name of a function's second argument in small letters, or "" if it has none."""
    names = list(_parameters(function))
    return names[1].lower() if len(names) > 1 else ""


def is_generator(function: Callable[..., Any]) -> bool:
    """Tell a generator, or a function that returns one, from a ``fit(X, K)``."""
    return inspect.isgeneratorfunction(function) or second_argument(function) in START_NAMES


def weights_taken(generator: Generator) -> list[str]:
    """Return those of the `WEIGHTS` that a generator accepts."""
    parameters = _parameters(generator)
    takes_all = any(each.kind is each.VAR_KEYWORD for each in parameters.values())
    return [name for name in WEIGHTS if takes_all or name in parameters]


def iterates(
    name: str, generator: Generator, X: np.ndarray, start: np.ndarray, weights: Mapping[str, Any]
) -> Iterator[Iterate]:
    """Run the generator of the method `name`, with those of the weights that it takes.

    It gets copies of its arguments, and what it yields is copied too, so it may work in place.
    """
    own_weights = {key: weights[key] for key in weights_taken(generator) if key in weights}
    _refuse_unknown_arguments(name, generator)
    shapes = start.shape, (len(X), len(start))
    last_signs = earlier_signs = None
    for pair in generator(X.copy(), start.copy(), **own_weights):
        if not isinstance(pair, tuple | list) or tuple(map(np.shape, pair)) != shapes:
            raise ValueError(
                f"{name} must yield pairs (U, S) of the shapes {shapes[0]} and {shapes[1]}, "
                "with `yield U, S` and not with `return`"
            )
        U, S = pair
        # With β, U only tends to its limit. `paper.pame` makes a new array of signs in each step,
        # and then yields the limit with the last of those arrays once more.
        is_limit = "beta" in own_weights and S is last_signs and S is not earlier_signs
        earlier_signs, last_signs = last_signs, S
        yield Iterate(np.array(U, dtype=float), np.array(S, dtype=float), not is_limit)
    if last_signs is None:
        raise ValueError(f"{name} must yield at least one step")


def check_orthonormal(name: str, U: np.ndarray) -> None:
    """Refuse the last components of the method `name` unless their rows are orthonormal."""
    if not np.allclose(U @ U.T, np.eye(len(U)), rtol=0, atol=ORTHONORMAL_TOLERANCE):
        raise ValueError(
            f"{name} must end with orthonormal components, as paper.polar returns them"
        )


def _refuse_unknown_arguments(name: str, generator: Generator) -> None:
    """Name an argument for which a generator has no default, and for which we have no value."""
    further_arguments = list(_parameters(generator).values())[2:]
    for argument in further_arguments:
        is_variadic = argument.kind in (argument.VAR_POSITIONAL, argument.VAR_KEYWORD)
        if argument.default is argument.empty and not is_variadic and argument.name not in WEIGHTS:
            raise ValueError(
                f"{name} needs a default for {argument.name}, since a variant is given only the "
                f"samples, the start and the weights {', '.join(WEIGHTS)}"
            )


def _parameters(function: Callable[..., Any]) -> Mapping[str, inspect.Parameter]:
    try:
        return inspect.signature(function).parameters
    except ValueError:  # a compiled function may have no signature
        return {}
