// Default calls on one small ndarray, which take less time than the checks in Python would.
#pragma once

#include "solver.hpp"

namespace homotopy_eig::bindings {

// Up to this order threads would gain nothing, and the products are too small for the BLAS to
// share.
inline constexpr Index kSerialOrder = 32;

// Whether x is exactly an ndarray of this type and shape, which can be read in place.
template <class Scalar>
bool is_plain(py::handle x, int axes, Index n) {
  if (Py_TYPE(x.ptr()) != py::detail::npy_api::get().PyArray_Type_) return false;
  const auto a = py::reinterpret_borrow<py::array>(x);
  if (a.ndim() != axes || !a.dtype().is(py::dtype::of<Scalar>())) return false;
  for (int axis = 0; axis < axes; ++axis) {
    if (a.shape(axis) != n || a.strides(axis) % Index{sizeof(Scalar)} != 0) return false;
  }
  return reinterpret_cast<std::uintptr_t>(a.data()) % alignof(Scalar) == 0;
}

// A small ndarray, or a copy in doubles of one that has single precision. None for anything else.
template <class Scalar, class Narrow>
py::object in_doubles(py::handle x, Index n, bool single) {
  if (!(single ? is_plain<Narrow>(x, 2, n) : is_plain<Scalar>(x, 2, n))) return py::none();
  if (!single) return py::reinterpret_borrow<py::object>(x);
  const FloatEnvironment environment;  // or a subnormal entry might be taken for 0
  return py::array_t<Scalar, py::array::forcecast>::ensure(x);
}

// The whole of a default call on one small problem, or None where there is more to do. Without
// `vectors` the result is the bare values. With w and v it is their certificate. With a `type` the
// problem is definite, and one triangle is read.
inline py::object solve_quickly(py::handle a, py::handle b, bool vectors, bool left, bool certify,
                                py::handle w, py::handle v, int type, bool lower) {
  if (Py_TYPE(a.ptr()) != py::detail::npy_api::get().PyArray_Type_) return py::none();
  const auto matrix = py::reinterpret_borrow<py::array>(a);
  const Index n = matrix.ndim() == 2 ? matrix.shape(0) : 0;
  if (n < 1 || n > kSerialOrder) return py::none();
  const auto run = [&]<class Scalar, class Narrow>(Scalar, Narrow) -> py::object {
    Request request{vectors, left, certify && vectors, type > 0};
    request.type = b.is_none() ? 1 : std::max(type, 1);
    request.single = w.is_none() && matrix.itemsize() == sizeof(Narrow);
    const py::object first = in_doubles<Scalar, Narrow>(a, n, request.single);
    const py::object second =
        b.is_none() ? first : in_doubles<Scalar, Narrow>(b, n, request.single);
    if (first.is_none() || second.is_none()) return py::none();
    Call call(matrix, request);
    if (!w.is_none()) {
      using Pairs = py::array_t<Complex, py::array::forcecast>;
      if (!(is_plain<Complex>(w, 1, n) || is_plain<double>(w, 1, n)) ||
          !(is_plain<Complex>(v, 2, n) || is_plain<double>(v, 2, n)))
        return py::none();
      call.give(Pairs::ensure(w), Pairs::ensure(v));
    }
    const Read read = type == 0 ? Read::kAll : lower ? Read::kLower : Read::kUpper;
    ProblemStack<Scalar> problems{{stack_of<Scalar>(first, read)}};
    if (!b.is_none()) problems.b = {stack_of<Scalar>(second, read)};
    call.run(problems, 1);
    return call.is_simply_solved() ? call.result(!vectors) : py::none();
  };
  return matrix.dtype().kind() == 'f' ? run(double{}, float{})
                                      : run(Complex{}, std::complex<float>{});
}

}  // namespace homotopy_eig::bindings
