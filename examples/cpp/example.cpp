// The roots of x^3 - 2, each with a proved radius, as the eigenvalues of its companion matrix.
#include <cstdio>
#include <homotopy_eig/eig.hpp>
#include <homotopy_eig/system_blas.hpp>

int main() {
  const Eigen::MatrixXd a{{0, 0, 2}, {1, 0, 0}, {0, 1, 0}};
  const homotopy_eig::Result result = homotopy_eig::eig(a);
  const homotopy_eig::Certificate& proof = result.certificate;
  for (Eigen::Index i = 0; i < a.rows(); ++i) {
    const std::complex<double> w = result.eigenvalues[i];
    // With 17 digits each number reads back as the double that the proof is about.
    std::printf("%+.16e %+.16ei  radius %.16e\n", w.real(), w.imag(), proof.eigenvalue_radius[i]);
  }
  return proof.certified.all() ? 0 : 1;
}
