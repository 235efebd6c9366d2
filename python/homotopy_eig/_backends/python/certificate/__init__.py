"""The certificate in NumPy, for any eigenpairs of a matrix or pencil. See docs/certificate.md.

It has the stages of cpp/include/homotopy_eig/certificate under the same names, and adds what the
cold paths need: blocks for defective clusters, pencils and uncertain entries.
"""
