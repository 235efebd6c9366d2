// The roots of a polynomial.
#include "roots.hpp"

#include "homotopy_eig/driver/roots.hpp"

namespace homotopy_eig::bindings {
namespace {

template <class Dense>
py::array as_array(const Dense& x) {
  return py::array_t<typename Dense::Scalar>(x.size(), x.data());
}

// None, or the fields of the result by name. `p` is contiguous.
py::object solve_roots(const py::array& p, const py::object& rtol, double atol, int workers,
                       std::uint64_t seed) {
  Request request;
  if (!rtol.is_none()) request.rtol = rtol.cast<double>();
  request.atol = atol;
  const auto run = [&]<class Scalar>(Scalar) {
    const Vector<Scalar> copy =
        Eigen::Map<const Vector<Scalar>>(static_cast<const Scalar*>(p.data()), p.size());
    const py::gil_scoped_release released;
    Team team(workers, poll_signals);
    Context context{team, seed};
    return solve_polynomial(copy, request, context);
  };
  const std::optional<Result> r = p.itemsize() == sizeof(double) ? run(double{}) : run(Complex{});
  if (!r) return py::none();
  const Certificate& c = r->certificate;
  py::dict fields;
  fields["eigenvalues"] = as_array(r->eigenvalues);
  fields["eigenvalue_radius"] = as_array(c.eigenvalue_radius);
  fields["cluster"] = as_array(c.cluster);
  fields["certified"] = as_array(c.certified);
  fields["eigenvector_radius"] = as_array(c.eigenvector_radius);
  fields["least_modulus"] = as_array(c.least_modulus);
  fields["steps"] = r->steps;
  fields["stop"] = static_cast<int>(r->stopped);
  fields["short"] = r->short_count;
  return fields;
}

}  // namespace

void define_roots(py::module_& module) { module.def("solve_roots", &solve_roots); }

}  // namespace homotopy_eig::bindings
