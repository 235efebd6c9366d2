// The solver on NumPy stacks. Operands and requests are the named tuples of _backends/interface.py.
#pragma once

#include "homotopy_eig/driver/stack.hpp"
#include "instances.hpp"
#include "results.hpp"

namespace homotopy_eig {

HOMOTOPY_EIG_STACKS(extern template, double)
HOMOTOPY_EIG_STACKS(extern template, Complex)

}  // namespace homotopy_eig

namespace homotopy_eig::bindings {

// An aligned array of shape (n, n) or (m, n, n), with any strides.
template <class Scalar>
Stack<Scalar> stack_of(py::handle array, Read read = Read::kAll) {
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
          stride(last),
          read};
}

template <class Scalar>
OperandStack<Scalar> operand_of(const py::object& operand, Read read) {
  OperandStack<Scalar> a{stack_of<Scalar>(operand.attr("values"), read)};
  for (const py::handle tail : operand.attr("tails"))
    a.tails.push_back(stack_of<Scalar>(tail, read));
  if (const py::object error = operand.attr("error"); !error.is_none())
    a.radius = stack_of<double>(error, read);
  return a;
}

// `gate` is None, or Request::may_start_round.
inline Request request_of(const py::object& request, const py::object& gate) {
  const auto flag = [&](const char* name) { return request.attr(name).cast<bool>(); };
  const auto number = [&](const char* name) {
    const py::object x = request.attr(name);
    return x.is_none() ? std::nullopt : std::optional(x.cast<double>());
  };
  const py::object hermitian = request.attr("hermitian");
  Request r{flag("vectors"),
            flag("left"),
            flag("certify"),
            !hermitian.is_none(),
            number("rtol"),
            number("atol"),
            request.attr("seed").cast<std::uint64_t>()};
  r.single = flag("single");
  if (r.definite) {
    r.type = hermitian.attr("type").cast<int>();
    const py::object indices = hermitian.attr("indices");
    const py::object interval = hermitian.attr("interval");
    const auto at = [](const py::object& ends, int k) { return ends[py::int_(k)].cast<double>(); };
    if (!indices.is_none())
      r.subset = {{static_cast<Index>(at(indices, 0)), static_cast<Index>(at(indices, 1)) + 1}};
    if (!interval.is_none()) r.subset = {{}, at(interval, 0), at(interval, 1)};
    if (r.subset && hermitian.attr("whole").cast<bool>()) r.subset = Subset();
  }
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
    has_real_vectors_ = request_.definite && kIsReal<Scalar>;
  }

  [[nodiscard]] py::object result(bool bare = false) {
    arrays_.finish(reports_, request_, has_real_vectors_);
    return given_ ? arrays_.certificate() : bare ? arrays_.values() : arrays_.result(reports_);
  }
  [[nodiscard]] bool is_simply_solved() const {
    return reports_[0].status == Status::kSolved && reports_[0].remarks.empty();
  }

  // [(index, status or remark)]
  [[nodiscard]] py::list unfinished() const {
    py::list list;
    for (Index k = 0; k < length(reports_); ++k) {
      const auto add = [&](Status s) { list.append(py::make_tuple(k, static_cast<int>(s))); };
      if (reports_[k].status != Status::kSolved) add(reports_[k].status);
      std::ranges::for_each(reports_[k].remarks, add);
    }
    return list;
  }

  [[nodiscard]] Index short_count() const {
    Index count = 0;
    for (const Report& report : reports_) count += report.short_count;
    return count;
  }

 private:
  Request request_;
  ResultArrays arrays_;
  std::vector<Report> reports_;
  bool given_ = false;
  bool has_real_vectors_ = false;
};

// Returns (EigResult, unfinished, short count), or with `given` = (w, v) a Certificate in its
// place.
inline py::tuple solve(const py::object& a, const py::object& b, const py::object& request,
                       int workers, const py::object& gate, const py::object& given) {
  const py::array values = a.attr("values");
  Call call(values, request_of(request, gate));
  if (!given.is_none()) call.give(given[py::int_(0)], given[py::int_(1)]);
  const py::object hermitian = request.attr("hermitian");
  const Read read = hermitian.is_none()                    ? Read::kAll
                    : hermitian.attr("lower").cast<bool>() ? Read::kLower
                                                           : Read::kUpper;
  const auto run = [&]<class Scalar>(Scalar) {
    ProblemStack<Scalar> problems{operand_of<Scalar>(a, read)};
    if (!b.is_none()) problems.b = operand_of<Scalar>(b, read);
    call.run(problems, workers);
  };
  values.itemsize() == sizeof(double) ? run(double{}) : run(Complex{});
  return py::make_tuple(call.result(), call.unfinished(), call.short_count());
}

}  // namespace homotopy_eig::bindings
