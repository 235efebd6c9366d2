"""The solver in NumPy and SciPy, for installations without the C++ core.

It has the stages of cpp/include/homotopy_eig under the same names. Arrays take the place of SIMD
lanes, and LAPACK does the balancing, the reductions and the QR factorisations.
"""
