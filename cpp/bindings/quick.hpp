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
  return reinterpret_cast<std::uintptr_t>(a.data()) % alignof(double) == 0;
}

// Returns run(zero of the scalar type, a, its order), or None unless a and b are small and plain.
template <class Run>
py::object if_small(py::handle a, py::handle b, const Run& run) {
  if (Py_TYPE(a.ptr()) != py::detail::npy_api::get().PyArray_Type_) return py::none();
  const auto matrix = py::reinterpret_borrow<py::array>(a);
  const Index n = matrix.ndim() == 2 ? matrix.shape(0) : 0;
  if (n < 1 || n > kSerialOrder) return py::none();
  const auto checked = [&]<class Scalar>(Scalar zero) -> py::object {
    const bool plain = is_plain<Scalar>(a, 2, n) && (b.is_none() || is_plain<Scalar>(b, 2, n));
    return plain ? run(zero, matrix, n) : py::none();
  };
  return matrix.itemsize() == sizeof(double) ? checked(double{}) : checked(Complex{});
}

// The whole of a default call on one small problem, or None where there is more to do.
// Without `vectors` the result is the bare values. With w and v it is their certificate.
inline py::object solve_quickly(py::handle a, py::handle b, bool vectors, bool left, bool certify,
                                py::handle w, py::handle v) {
  return if_small(a, b, [&]<class Scalar>(Scalar, const py::array& matrix, Index n) -> py::object {
    Call call(matrix, {vectors, left, certify && vectors});
    if (!w.is_none()) {
      using Pairs = py::array_t<Complex, py::array::forcecast>;
      if (!(is_plain<Complex>(w, 1, n) || is_plain<double>(w, 1, n)) ||
          !(is_plain<Complex>(v, 2, n) || is_plain<double>(v, 2, n)))
        return py::none();
      call.give(Pairs::ensure(w), Pairs::ensure(v));
    }
    ProblemStack<Scalar> problems{{stack_of<Scalar>(a)}};
    if (!b.is_none()) problems.b = {stack_of<Scalar>(b)};
    call.run(problems, 1);
    return call.is_solved(0) ? call.result(!vectors) : py::none();
  });
}

// The Hermitian matrix of one triangle. The other, as SciPy does, is checked for NaN and infinity.
template <class Scalar>
Matrix<Scalar> mirrored(const Stack<Scalar>& stack, bool lower) {
  Matrix<Scalar> a = stack.matrix(0);
  if (!a.allFinite()) return a;
  for (Index j = 0; j < a.cols(); ++j) {
    a(j, j) = std::real(a(j, j));
    for (Index i = j + 1; i < a.rows(); ++i)
      (lower ? a(j, i) : a(i, j)) = Eigen::numext::conj(lower ? a(i, j) : a(j, i));
  }
  return a;
}

// The same for homotopy_eigh: real values, and b-orthonormal vectors of the input's type.
inline py::object eigh_quickly(py::handle a, py::handle b, bool lower, bool vectors, bool certify) {
  return if_small(a, b, [&]<class Scalar>(Scalar, const py::array& matrix, Index n) -> py::object {
    const Matrix<Scalar> first = mirrored(stack_of<Scalar>(a), lower);
    const Matrix<Scalar> second =
        b.is_none() ? Matrix<Scalar>() : mirrored(stack_of<Scalar>(b), lower);
    ProblemStack<Scalar> problems{{{first.data(), 1, n, 0, 1, n}}};
    if (!b.is_none()) problems.b = OperandStack<Scalar>{{second.data(), 1, n, 0, 1, n}};
    Call call(matrix, {vectors, false, certify && vectors, !b.is_none()});
    call.run(problems, 1);
    return call.take_as_hermitian(second) ? call.result(!vectors) : py::none();
  });
}

}  // namespace homotopy_eig::bindings
