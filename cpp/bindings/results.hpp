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
    std::int64_t* indices = nullptr;
    fields_ = {allocate(1, out.eigenvalue_radius), allocate(1, out.cluster),
               allocate(1, out.certified),         allocate(1, out.eigenvector_radius),
               allocate(1, out.condition),         allocate(1, out.approximate_eigenpair),
               allocate(1, out.basis_radius),      allocate(1, out.left_eigenvector_radius),
               allocate(1, out.least_modulus),     allocate(1, indices)};
    std::fill_n(indices, std::abs(count) * n, -1);
  }

  Output out;

  [[nodiscard]] py::object values() const { return w_; }

  // For one problem whose basis is its vectors.
  void keep_real_parts(bool of_vectors) {
    w_ = real_parts(1, out.values);
    if (of_vectors && v_) v_ = real_parts(2, out.vectors);
  }

  // It has its own copy of the values, since the caller may sort or scale those in place.
  [[nodiscard]] py::object certificate(std::span<const Report> reports) const {
    if (!fields_[0]) return py::none();
    const py::object w =
        py::reinterpret_steal<py::object>(py::detail::npy_api::get().PyArray_NewCopy_(w_.ptr(), 0));
    if (!w) throw py::error_already_set();
    py::object basis = v_;
    if (std::ranges::any_of(reports, [](const Report& r) { return r.basis.size() > 0; })) {
      Complex* target = nullptr;
      basis = allocate(2, target);
      for (Index k = 0; k < length(reports); ++k) {
        const Matrix<Complex>& own = reports[k].basis;
        std::copy_n(own.size() > 0 ? own.data() : out.vectors + k * n_ * n_, n_ * n_,
                    target + k * n_ * n_);
      }
    }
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
                  result_types.result_names,
                  {w_, or_none(v_), or_none(u_), certificate(reports), info});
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

  py::object real_parts(int axes, const Complex* source) const {
    double* target = nullptr;
    py::object array = allocate(axes, target);
    for (Index i = 0; i < (axes == 1 ? n_ : n_ * n_); ++i) target[i] = source[i].real();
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
  py::object w_, v_, u_;
  std::array<py::object, 10> fields_;
};

}  // namespace homotopy_eig::bindings
