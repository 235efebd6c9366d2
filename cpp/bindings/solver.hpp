// The solver on NumPy stacks.
#pragma once

#include "bindings.hpp"
#include "homotopy_eig/solve_stack.hpp"

namespace homotopy_eig::bindings {

// An aligned array of shape (n, n) or (m, n, n), with any strides.
template <class Scalar>
Stack<Scalar> stack_of(const py::array& a) {
  const Index last = a.ndim() - 1;
  const auto stride = [&](Index axis) {
    return a.strides(axis) / static_cast<Index>(sizeof(Scalar));
  };
  return {static_cast<const Scalar*>(a.data()),
          last == 2 ? a.shape(0) : 1,
          a.shape(last),
          stride(0),
          stride(last - 1),
          stride(last)};
}

// A new array with the leading axes of `a` and `axes` more of its order, stored by columns.
template <class Item>
py::object allocate(const py::array& a, int axes, Item*& data) {
  const Index n = a.shape(a.ndim() - 1);
  std::vector<Index> shape(axes, n);
  std::vector<Index> strides;
  Index stride = sizeof(Item);
  for (int axis = 0; axis < axes; ++axis, stride *= n) strides.push_back(stride);
  if (a.ndim() == 3) {
    shape.insert(shape.begin(), a.shape(0));
    strides.insert(strides.begin(), stride);
  }
  py::array_t<Item> array(std::move(shape), std::move(strides));
  data = array.mutable_data();
  return array;
}

// Returns (values, vectors, fields of the certificate, steps, [(index, status) unless solved]).
template <class Scalar>
py::tuple solve(const py::array& a, bool vectors, bool certify, int workers, std::uint64_t seed) {
  const Stack<Scalar> stack = stack_of<Scalar>(a);
  Output out;
  const py::object w = allocate(a, 1, out.values);
  const py::object v = vectors ? allocate(a, 2, out.vectors) : py::none();
  py::object proof = py::none();
  if (certify) {
    proof = py::make_tuple(allocate(a, 1, out.eigenvalue_radius), allocate(a, 1, out.cluster),
                           allocate(a, 1, out.certified), allocate(a, 1, out.eigenvector_radius),
                           allocate(a, 1, out.condition), allocate(a, 1, out.approximate_eigenpair),
                           allocate(a, 1, out.basis_radius));
  }
  std::int64_t single_steps = 0;
  std::int64_t* steps = &single_steps;
  py::object counts = a.ndim() == 3 ? allocate(a, 0, steps) : py::object();
  std::vector<Status> status(stack.count);
  {
    const py::gil_scoped_release released;
    Team team(workers, poll_signals);
    solve_stack(stack, out, status.data(), steps, seed, team);
  }
  py::list unsolved;
  for (Index k = 0; k < stack.count; ++k) {
    if (status[k] != Status::kSolved)
      unsolved.append(py::make_tuple(k, static_cast<int>(status[k])));
  }
  return py::make_tuple(w, v, proof, counts ? counts : py::int_(single_steps), unsolved);
}

// Returns the vectors, or None.
template <class Scalar>
py::object vectors_at(const py::array& a, const py::array_t<Complex, py::array::c_style>& values,
                      int workers, std::uint64_t seed) {
  const Stack<Scalar> stack = stack_of<Scalar>(a);
  Vector<Complex> unused(stack.order);
  Output out{unused.data()};
  py::object v = allocate(a, 2, out.vectors);
  Status status{};
  {
    const py::gil_scoped_release released;
    Team team(workers, poll_signals);
    Context context{team, seed};
    status = solve_vectors_into(stack.matrix(0),
                                Eigen::Map<const Vector<Complex>>(values.data(), stack.order), out,
                                context);
  }
  return status == Status::kSolved ? v : py::none();
}

}  // namespace homotopy_eig::bindings
