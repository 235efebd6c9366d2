"""Results of stacks: making room for them, filling in one problem, and giving them their shape."""

import numpy as np

from .._certificate import FIELDS, Certificate, blank_certificate
from .._result import EigResult, Info, from_parts, to_parts
from .._types import Array
from .options import Options


def blank_result(shape: tuple[int, ...], options: Options) -> EigResult:
    w, lead = np.zeros(shape[:-1], dtype=complex), shape[:-2]
    v = np.zeros(shape, dtype=complex) if options.left or options.right else None
    u = np.zeros(shape, dtype=complex) if options.left else None
    certificate = blank_certificate(w.copy(), v) if options.certify and v is not None else None
    counts = np.zeros(lead, dtype=bool), np.zeros(lead, dtype=np.int64), np.ones(lead, np.int64)
    info = Info(options.backend.name, *((*counts, counts[1].copy()) if lead else (False, 0, 1)))
    return EigResult(w, v, u, certificate, info)


def put_result(result: EigResult, k: int | tuple[int, ...], part: EigResult) -> None:
    if result.certificate is not None and part.certificate is not None:
        shared = result.certificate.basis is result.eigenvectors
        if shared and not np.array_equal(part.certificate.basis, part.eigenvectors):
            result.certificate.basis = result.eigenvectors.copy()
    given = to_parts(part)
    for name, whole in to_parts(result).items():
        whole[k] = given[name]


def reshape_result(result: EigResult, lead: tuple[int, ...]) -> EigResult:
    """From one leading axis to several."""
    if len(lead) < 2:
        return result
    return from_parts(_reshaped(to_parts(result), lead), result.info.backend)


def reshape_certificate(certificate: Certificate, lead: tuple[int, ...]) -> Certificate:
    if len(lead) < 2:
        return certificate
    return Certificate(**_reshaped({name: getattr(certificate, name) for name in FIELDS}, lead))


def _reshaped(parts: dict[str, Array], lead: tuple[int, ...]) -> dict[str, Array]:
    """An array that stands under two names stays one."""
    arrays = {id(x): x.reshape(*lead, *x.shape[1:]) for x in parts.values()}
    return {name: arrays[id(x)] for name, x in parts.items()}
