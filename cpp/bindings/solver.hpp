// The solver on NumPy stacks. Operands and requests are the named tuples of _backends/interface.py.
#pragma once

#include "homotopy_eig/solve_stack.hpp"
#include "instances.hpp"
#include "results.hpp"

namespace homotopy_eig {

HOMOTOPY_EIG_STACKS(extern template, double)
HOMOTOPY_EIG_STACKS(extern template, Complex)

}  // namespace homotopy_eig

namespace homotopy_eig::bindings {

// An aligned array of shape (n, n) or (m, n, n), with any strides.
template <class Scalar>
Stack<Scalar> stack_of(py::handle array) {
  const auto a = py::reinterpret_borrow<py::array>(array);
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

template <class Scalar>
OperandStack<Scalar> operand_of(const py::object& operand) {
  OperandStack<Scalar> a{stack_of<Scalar>(operand.attr("values"))};
  for (const py::handle tail : operand.attr("tails")) a.tails.push_back(stack_of<Scalar>(tail));
  if (const py::object error = operand.attr("error"); !error.is_none())
    a.radius = stack_of<double>(error);
  return a;
}

// `gate` is None, or Request::may_start_round.
inline Request request_of(const py::object& request, const py::object& gate) {
  const auto flag = [&](const char* name) { return request.attr(name).cast<bool>(); };
  const auto number = [&](const char* name) {
    const py::object x = request.attr(name);
    return x.is_none() ? std::nullopt : std::optional(x.cast<double>());
  };
  Request r{flag("vectors"),
            flag("left"),
            flag("certify"),
            flag("definite"),
            number("rtol"),
            number("atol"),
            request.attr("seed").cast<std::uint64_t>()};
  if (gate.is_none()) return r;
  r.may_start_round = [function = py::handle(gate)](int round, double bytes) {
    const py::gil_scoped_acquire gil;
    return function(round, bytes).cast<bool>();
  };
  return r;
}

// One call: its arrays, and what became of each problem.
class Call {
 public:
  Call(const py::array& a, Request request)
      : request_(std::move(request)),
        arrays_(a.ndim() == 3 ? a.shape(0) : -1, a.shape(a.ndim() - 1), request_),
        reports_(a.ndim() == 3 ? a.shape(0) : 1) {}

  // Takes the pairs that are to be certified, which have the shapes of the result.
  void give(const py::array& w, const py::array& v) {
    const Stack<Complex> vectors = stack_of<Complex>(v);
    const Index n = vectors.order;
    const auto* values = static_cast<const char*>(w.data());
    for (Index k = 0; k < vectors.count; ++k) {
      const Output out = arrays_.out.at(k, n);
      for (Index j = 0; j < n; ++j) {
        std::memcpy(&out.values[j], values + k * w.strides(0) + j * w.strides(w.ndim() - 1),
                    sizeof(Complex));
        for (Index i = 0; i < n; ++i) out.vectors[j * n + i] = vectors.entry(k, i, j);
      }
    }
    given_ = true;
  }

  template <class Scalar>
  void run(const ProblemStack<Scalar>& problems, int workers) {
    const py::gil_scoped_release released;
    Team team(workers, poll_signals);
    (given_ ? certify_stack<Scalar> : solve_stack<Scalar>)(problems, request_, arrays_.out,
                                                           reports_.data(), team);
  }

  [[nodiscard]] py::object result(bool bare = false) const {
    return given_ ? arrays_.certificate(reports_)
           : bare ? arrays_.values()
                  : arrays_.result(reports_);
  }
  [[nodiscard]] bool is_solved(Index k) const { return reports_[k].status == Status::kSolved; }

  // [(index, status) unless solved]
  [[nodiscard]] py::list unfinished() const {
    py::list list;
    for (Index k = 0; k < length(reports_); ++k) {
      if (!is_solved(k)) list.append(py::make_tuple(k, static_cast<int>(reports_[k].status)));
    }
    return list;
  }

 private:
  Request request_;
  ResultArrays arrays_;
  std::vector<Report> reports_;
  bool given_ = false;
};

// Returns (EigResult, unfinished), or with `given` = (w, v), (Certificate, unfinished).
inline py::tuple solve(const py::object& a, const py::object& b, const py::object& request,
                       int workers, const py::object& gate, const py::object& given) {
  const py::array values = a.attr("values");
  Call call(values, request_of(request, gate));
  if (!given.is_none()) call.give(given[py::int_(0)], given[py::int_(1)]);
  const auto run = [&]<class Scalar>(Scalar) {
    ProblemStack<Scalar> problems{operand_of<Scalar>(a)};
    if (!b.is_none()) problems.b = operand_of<Scalar>(b);
    call.run(problems, workers);
  };
  values.itemsize() == sizeof(double) ? run(double{}) : run(Complex{});
  return py::make_tuple(call.result(), call.unfinished());
}

// Up to this order neither we nor the BLAS would start a thread.
inline constexpr Index kSerialOrder = 24;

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

// The whole of a default call on one small problem, or None where there is more to do.
// Without `vectors` the result is the bare values. With w and v it is their certificate.
inline py::object solve_quickly(py::handle a, py::handle b, bool vectors, bool left, bool certify,
                                py::handle w, py::handle v) {
  if (Py_TYPE(a.ptr()) != py::detail::npy_api::get().PyArray_Type_) return py::none();
  const auto matrix = py::reinterpret_borrow<py::array>(a);
  const Index n = matrix.ndim() == 2 ? matrix.shape(0) : 0;
  if (n < 1 || n > kSerialOrder) return py::none();
  const auto run = [&]<class Scalar>(Scalar) -> py::object {
    if (!is_plain<Scalar>(a, 2, n) || !(b.is_none() || is_plain<Scalar>(b, 2, n)))
      return py::none();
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
  };
  return matrix.itemsize() == sizeof(double) ? run(double{}) : run(Complex{});
}

}  // namespace homotopy_eig::bindings
