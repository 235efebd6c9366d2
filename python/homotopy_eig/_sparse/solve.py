"""Search, count, and search again for what the count shows to be missing."""

from typing import NamedTuple

import numpy as np

from .._certificate import Certificate
from .._numerics.rounding import UNIT_ROUNDOFF, scaled
from .._types import Array
from .arpack import Settings
from .certificate import in_callers_units, least_radii, make_certificate
from .completeness import Judge
from .groups import Groups, form_groups
from .metric import Metric, prove_metric
from .pencil import Pencil
from .policy import LEAST_BASIS, LOOSEST_GOAL, MOST_COPIES, PATIENCE, UNWANTED_COPIES
from .projection import DenseSolver
from .request import Request, Source, Span
from .residuals import Pairs, bound_residuals
from .search import Search
from .shifts import spectrum_ends
from .windows import Counter, Window

_BLUR = 8 * UNIT_ROUNDOFF  # of a typical row: about the error of a value that has no disc
_FAR = 2.0**200  # beyond every eigenvalue that a proof can reach, and far from overflow


class Found(NamedTuple):
    certificate: Certificate
    is_complete: bool
    short: int  # values whose radius misses the goal
    searches: int
    metric: Metric
    lacks_memory: bool


def solve_sparse(
    pencil: Pencil, request: Request, solve_dense: DenseSolver, settings: Settings
) -> Found:
    metric = prove_metric(pencil)
    request = _in_coordinates(pencil, metric, request)
    search, counter = Search(pencil, metric, solve_dense, settings), Counter(pencil, metric)
    _gather(search, request)
    judge, idle = Judge(counter), 0
    while True:
        groups = _grouped(pencil, metric, search.pairs)
        chosen, spans, windows = _judged(judge, request, search.pairs.w, groups, idle)
        is_complete = bool(windows) and all(window.missing == 0 for window in windows)
        if is_complete or idle == PATIENCE or not windows or counter.lacks_memory:
            break
        idle = 0 if _search_again(search, request, spans, windows, idle) else idle + 1
    if request.interval is not None and not is_complete:
        _sweep(search, spans[0])
        groups = _grouped(pencil, metric, search.pairs)
        chosen, _ = _choose(pencil, request, search.pairs.w, groups, groups.radius)

    pairs = search.pairs.take(chosen)
    w, v = in_callers_units(pencil, pairs.w), pairs.x
    v = scaled(v, pencil.scales[:, None]) if v.size else v
    proof = make_certificate(pencil, metric, groups, windows * is_complete, chosen, w, v)
    is_complete &= bool((proof.indices >= 0).all())
    goal, largest = pencil.goal(pairs.w), abs(search.pairs.w).max(initial=0)
    if largest > pencil.resolution(0) or not _is_about_zero(pencil, search.pairs).all():
        goal = np.minimum(goal, LOOSEST_GOAL * largest)
    short = np.sum(~(np.ldexp(proof.eigenvalue_radius, -pencil.exponent) <= goal))
    return Found(proof, is_complete, int(short), search.runs, metric, counter.lacks_memory)


def _is_about_zero(pencil: Pencil, pairs: Pairs) -> Array:
    """Beside the rows that each vector moves, which may be far softer than a typical one.

    The errors of a vector on the other rows reach its value only by their squares.
    """
    share, size = pencil.resolution(0) / pencil.typical, abs(pairs.x)
    rows = np.einsum("ij,ij->j", size, abs(pencil.stiffness.values) @ size)
    return np.asarray(abs(pairs.w) <= share * (rows + pencil.resolution(0)))


def _in_coordinates(pencil: Pencil, metric: Metric, request: Request) -> Request:
    """A point far outside the spectrum comes nearer, where it gives the same list."""
    far = 2 * max(*map(abs, spectrum_ends(pencil, metric)), 1) if metric.is_proved else _FAR
    with np.errstate(over="ignore", under="ignore"):
        if request.interval is not None:
            low, high = np.ldexp(request.interval, -pencil.exponent).tolist()
            ends = (
                -np.inf if low < -far else min(low, far),
                np.inf if high > far else max(high, -far),
            )
            return request._replace(interval=ends)
        if request.sigma is None:
            return request._replace(which="LM", sigma=0.0) if request.which == "SM" else request
        far = far if request.mode == "normal" else _FAR
        sigma = np.clip(np.ldexp(request.sigma, -pencil.exponent), -far, far)
    if request.mode != "normal" and abs(sigma) < (tiny := np.finfo(float).tiny):
        sigma = np.copysign(tiny, request.sigma)  # at 0 all values would have one merit
    return request._replace(sigma=float(sigma))


def _gather(search: Search, request: Request) -> None:
    """The first searches, until there are enough pairs to choose from."""
    pencil, idle = search.pencil, 0
    starts = request.starts(pencil.stiffness.values.diagonal().real[pencil.has_mass])
    while starts and len(search.pairs.w) < request.k:
        if idle == PATIENCE or search.is_exhausted:
            raise np.linalg.LinAlgError(
                f"the search found only {len(search.pairs.w)} of {request.k} eigenvalues"
                + (": raise maxiter, or leave it out" if search.settings.maxiter else "")
            )
        before = len(search.pairs.w)
        for source, number in starts:
            search.extend(
                source._replace(side=0) if idle and np.isfinite(source.point) else source, number
            )
        idle = 0 if len(search.pairs.w) > before else idle + 1


def _grouped(pencil: Pencil, metric: Metric, pairs: Pairs) -> Groups:
    return form_groups(bound_residuals(pencil, metric, pairs), pencil.goal(pairs.w))


def _choose(
    pencil: Pencil, request: Request, w: Array, groups: Groups, radius: Array
) -> tuple[Array, list[Span]]:
    """`radius` is that of each member of the groups."""
    radii = _BLUR * (pencil.typical + abs(w))
    radii[groups.members] = radius
    chosen, spans = request.choose(w, radii)
    return chosen[np.argsort(w[chosen], kind="stable")], spans


def _judged(
    judge: Judge, request: Request, w: Array, groups: Groups, idle: int
) -> tuple[Array, list[Span], list[Window]]:
    """A window narrows its discs. If one then leaves sigma or an end, the choice is made anew."""
    pencil, radius = judge.counter.pencil, groups.radius
    chosen, spans = _choose(pencil, request, w, groups, radius)
    while judge.counter.metric.is_proved:
        windows = [_window(judge, groups, span, idle) for span in spans]
        radius, before = np.minimum(radius, least_radii(groups, windows)), spans
        chosen, spans = _choose(pencil, request, w, groups, radius)
        if spans == before:
            return chosen, spans, windows
    return chosen, spans, []


def _window(judge: Judge, groups: Groups, span: Span, idle: int) -> Window:
    window = judge.window(groups, span, idle)
    is_large = (window.missing or 0) > UNWANTED_COPIES
    if window.missing != 0 and idle > (not is_large):
        return judge.tight_window(groups, span, idle == PATIENCE) or window
    return window


def _search_again(
    search: Search, request: Request, spans: list[Span], windows: list[Window], idle: int
) -> bool:
    """Whether that gave a value which belongs in the list, and is not just a tie."""

    def wanted() -> int:
        w, total = search.pairs.w, 0
        for low, high, _, is_firm in spans:
            tie = (np.array(is_firm) * 2 - 1) * search.pencil.resolution(abs(w).max(initial=0))
            total += int(np.sum((w > low - tie[0]) & (w < high + tie[1])))
        return total

    before = wanted()
    for span, window in zip(spans, windows, strict=True):
        number = window.missing or 0
        if request.interval is None and not (idle and number <= MOST_COPIES):
            number = min(number, request.k + UNWANTED_COPIES)
        # What is missing may also lie between the span and a fence.
        edges = [
            Source(edge, 0) for edge in {span.low, span.high} if idle % 2 and np.isfinite(edge)
        ]
        for source in (edges or span.sources) if number else ():
            search.extend(source, number)
    return wanted() > before


def _sweep(search: Search, span: Span) -> None:
    """Without a count, the search goes on until it brings nothing more from the span."""
    before = -1
    while before < (
        found := int(np.sum((search.pairs.w >= span.low) & (search.pairs.w <= span.high)))
    ):
        search.extend(span.sources[0], max(found, LEAST_BASIS // 2))
        before = found
