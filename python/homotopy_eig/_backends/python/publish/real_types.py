"""The types of a Hermitian result."""

from dataclasses import replace

from ...._result import EigResult


def in_real_types(result: EigResult, real_vectors: bool) -> EigResult:
    """The imaginary parts that this drops are 0."""
    v, proof = result.eigenvectors, result.certificate
    if v is not None and real_vectors:
        v = v.real.copy(order="K")
    if proof is not None:
        basis = proof.basis.real if real_vectors else proof.basis
        basis = v if proof.basis is result.eigenvectors else basis
        proof = replace(proof, eigenvalues=proof.eigenvalues.real.copy(), basis=basis)
    return EigResult(result.eigenvalues.real.copy(), v, None, proof, result.info)
