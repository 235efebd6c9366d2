// The arrays of a result, and the Python objects that hold them.
#pragma once

#include "bindings.hpp"
#include "homotopy_eig/driver/report.hpp"

namespace homotopy_eig::bindings {

// The classes of the package, and the names of their attributes. A small solve takes less time than
// their constructors would, so objects are filled from here. All of it lives as long as the
// process.
struct ResultTypes {
  PyTypeObject* result = nullptr;
  PyTypeObject* certificate = nullptr;
  PyTypeObject* info = nullptr;
  std::vector<PyObject*> result_names;
  std::vector<PyObject*> certificate_names;
  std::vector<PyObject*> info_names;
  PyObject* backend = nullptr;
};

inline ResultTypes result_types;

inline void connect_types(const py::type& result, const py::type& certificate,
                          const py::type& info) {
  const auto keep = [](const py::type& type) {
    return reinterpret_cast<PyTypeObject*>(type.inc_ref().ptr());
  };
  const auto intern = [](std::initializer_list<const char*> names) {
    std::vector<PyObject*> strings;
    for (const char* name : names) strings.push_back(PyUnicode_InternFromString(name));
    return strings;
  };
  static std::once_flag once;
  std::call_once(once, [&] {
    result_types = {
        keep(result),
        keep(certificate),
        keep(info),
        intern({"eigenvalues", "eigenvectors", "left_eigenvectors", "certificate", "info"}),
        intern({"eigenvalues", "basis", "eigenvalue_radius", "cluster", "certified",
                "eigenvector_radius", "condition", "approximate_eigenpair", "basis_radius",
                "left_eigenvector_radius", "least_modulus", "indices"}),
        intern({"backend", "rescued", "steps", "rounds", "_stop"}),
        PyUnicode_InternFromString("native")};
  });
}

// Takes a new reference, and sets its attributes in the order of the names.
inline py::object filled(PyObject* created, const std::vector<PyObject*>& names,
                         std::initializer_list<py::handle> values) {
  auto object = py::reinterpret_steal<py::object>(created);
  auto name = names.begin();
  for (const py::handle value : values) {
    if (!object || PyObject_SetAttr(created, *name++, value.ptr()) != 0)
      throw py::error_already_set();
  }
  return object;
}

// For `count` problems of order n, or one if `count` is negative.
class ResultArrays {
 public:
  ResultArrays(Index count, Index n, const Request& request) : count_(count), n_(n) {
    w_ = allocate(1, out.values);
    if (request.vectors) v_ = allocate(2, out.vectors);
    if (request.left) u_ = allocate(2, out.left_vectors);
    if (!request.certify) return;
    fields_ = {allocate(1, out.eigenvalue_radius), allocate(1, out.cluster),
               allocate(1, out.certified),         allocate(1, out.eigenvector_radius),
               allocate(1, out.condition),         allocate(1, out.approximate_eigenpair),
               allocate(1, out.basis_radius),      allocate(1, out.left_eigenvector_radius),
               allocate(1, out.least_modulus),     allocate(1, out.indices)};
    std::fill_n(out.indices, std::abs(count) * n, -1);
  }

  Output out;

  [[nodiscard]] py::object values() const { return w_; }

  // Gives the arrays their last types. The core has left nothing that this would round.
  void finish(std::span<const Report> reports, const Request& request, bool real_vectors) {
    const FloatEnvironment environment;
    Complex* basis = nullptr;
    if (fields_[0] &&
        std::ranges::any_of(reports, [](const Report& r) { return r.basis.size() > 0; })) {
      basis_ = allocate(2, basis);
      for (Index k = 0; k < length(reports); ++k) {
        const Matrix<Complex>& own = reports[k].basis;
        const Range columns = reports[k].written(n_);
        const Index first = (k * n_ + columns.begin) * n_;
        std::copy_n(own.size() > 0 ? own.data() : out.vectors + first, columns.size() * n_,
                    basis + first);
      }
    }
    const auto narrow = [&]<class Real>(Real) {
      const auto change = [&](py::object& array, int axes, const Complex* data, bool real) {
        if (data != nullptr && real) array = converted<Real>(axes, data, reports);
        if (data != nullptr && !real && request.single)
          array = converted<std::complex<float>>(axes, data, reports);
      };
      change(w_, 1, out.values, request.definite);
      change(v_, 2, out.vectors, real_vectors);
      change(u_, 2, out.left_vectors, false);
      change(basis_, 2, basis, real_vectors);
    };
    request.single ? narrow(float{}) : narrow(double{});
    for (py::object& field : fields_) {
      if (!request.single || !field) break;
      const auto array = py::reinterpret_borrow<py::array>(field);
      if (array.dtype().kind() == 'f')
        field = converted<float>(1, static_cast<const double*>(array.data()), reports);
    }
  }

  // It has its own copy of the values, since the caller may sort or scale those in place.
  [[nodiscard]] py::object certificate() const {
    if (!fields_[0]) return py::none();
    const py::object w =
        py::reinterpret_steal<py::object>(py::detail::npy_api::get().PyArray_NewCopy_(w_.ptr(), 0));
    if (!w) throw py::error_already_set();
    const py::object& basis = basis_ ? basis_ : v_;
    const auto& f = fields_;
    return filled(PyType_GenericAlloc(result_types.certificate, 0), result_types.certificate_names,
                  {w, basis, f[0], f[1], f[2], f[3], f[4], f[5], f[6], f[7], f[8], f[9]});
  }

  [[nodiscard]] py::object result(std::span<const Report> reports) const {
    const py::object info = filled(
        PyType_GenericAlloc(result_types.info, 0), result_types.info_names,
        {result_types.backend, each(reports, [](const Report&) { return false; }),
         each(reports, [](const Report& r) { return r.steps; }),
         each(reports, [](const Report& r) { return std::int64_t{r.rounds}; }),
         each(reports, [](const Report& r) { return static_cast<std::int64_t>(r.stopped); })});
    const py::tuple parts = u_   ? py::tuple(py::make_tuple(w_, u_, v_))
                            : v_ ? py::tuple(py::make_tuple(w_, v_))
                                 : py::tuple(py::make_tuple(w_));
    const auto or_none = [](const py::object& x) { return x ? x.ptr() : Py_None; };
    return filled(PyTuple_Type.tp_new(result_types.result, py::make_tuple(parts).ptr(), nullptr),
                  result_types.result_names, {w_, or_none(v_), or_none(u_), certificate(), info});
  }

 private:
  // A new array with the axis of the stack and `axes` more of the order, stored by columns.
  template <class Item>
  py::object allocate(int axes, Item*& data) const {
    constexpr auto kItem = static_cast<Py_intptr_t>(sizeof(Item));
    std::array<Py_intptr_t, 3> shape{count_, n_, n_};
    std::array<Py_intptr_t, 3> strides{kItem * (axes == 0   ? 1
                                                : axes == 1 ? n_
                                                            : n_ * n_),
                                       kItem, kItem * n_};
    const int skip = count_ < 0 ? 1 : 0;
    const auto& api = py::detail::npy_api::get();
    auto array = py::reinterpret_steal<py::array>(api.PyArray_NewFromDescr_(
        api.PyArray_Type_, py::dtype::of<Item>().release().ptr(), 1 + axes - skip, &shape[skip],
        &strides[skip], nullptr, 0, nullptr));
    if (!array) throw py::error_already_set();
    data = static_cast<Item*>(array.mutable_data());
    return array;
  }

  // Of the vectors, only those that are written.
  template <class Target, class Source>
  py::object converted(int axes, const Source* source, std::span<const Report> reports) const {
    Target* target = nullptr;
    py::object array = allocate(axes, target);
    for (Index k = 0; k < length(reports); ++k) {
      const Range columns = axes == 1 ? Range{0, n_} : reports[k].written(n_);
      const Index rows = axes == 1 ? 1 : n_;
      for (Index i = (k * n_ + columns.begin) * rows; i < (k * n_ + columns.end) * rows; ++i) {
        if constexpr (std::is_floating_point_v<Target>) {
          target[i] = static_cast<Target>(std::real(source[i]));
        } else {
          target[i] = static_cast<Target>(source[i]);
        }
      }
    }
    return array;
  }

  // A number for one problem, and an array for a stack.
  template <class Field>
  py::object each(std::span<const Report> reports, const Field& field) const {
    if (count_ < 0) return py::cast(field(reports[0]));
    decltype(field(reports[0]))* data = nullptr;
    py::object array = allocate(0, data);
    std::ranges::transform(reports, data, field);
    return array;
  }

  Index count_;
  Index n_;
  py::object w_, v_, u_, basis_;
  std::array<py::object, 10> fields_;
};

}  // namespace homotopy_eig::bindings
