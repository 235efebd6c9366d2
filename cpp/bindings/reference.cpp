// The extension module of the paper's algorithms. It mirrors _paper/formulas.py.
#include <pybind11/eigen.h>
#include <pybind11/stl.h>

#include <tuple>

#include "bindings.hpp"
#include "homotopy_eig/reference/path_follow.hpp"

namespace homotopy_eig::bindings {
namespace {

using reference::Pair;
using reference::Point;
using Circle = std::tuple<Matrix<Complex>, Matrix<Complex>, double>;

// A point as one row: arc, steps, condition, value, vector.
constexpr Index kScalars = 4;

Matrix<Complex> to_rows(const std::vector<Point>& points, Index n) {
  Matrix<Complex> rows(length(points), kScalars + n);
  for (Index i = 0; i < length(points); ++i) {
    const Point& point = points[i];
    rows.row(i) << point.arc, static_cast<double>(point.steps), point.condition, point.pair.value,
        point.pair.vector.transpose();
  }
  return rows;
}

std::vector<Point> to_points(const Matrix<Complex>& rows) {
  std::vector<Point> points;
  for (const auto& row : rows.rowwise()) {
    Pair pair{row[3], row.tail(rows.cols() - kScalars).transpose()};
    points.push_back({row[0].real(), std::move(pair), static_cast<std::int64_t>(row[1].real())});
  }
  return points;
}

// Returns (the points reached, [the points recorded on each path]).
py::tuple follow_all(const Circle& parts, const Matrix<Complex>& rows, std::int64_t max_steps,
                     std::int64_t record_every, int workers, const py::function& progress) {
  const reference::GreatCircle circle{std::get<0>(parts), std::get<1>(parts), std::get<2>(parts)};
  const Index n = circle.start.rows();
  std::vector<Point> points = to_points(rows);
  std::vector<std::vector<Point>> records;
  {
    const py::gil_scoped_release released;
    const FloatEnvironment environment;
    std::atomic<std::int64_t> taken = 0;
    Team team(workers, [&] {
      poll_signals();
      const py::gil_scoped_acquire gil;
      progress(taken.exchange(0));
    });
    records = reference::follow_all(circle, points, {max_steps, record_every}, team, taken);
  }
  py::list recorded;
  for (std::vector<Point>& record : records) recorded.append(to_rows(std::exchange(record, {}), n));
  return py::make_tuple(to_rows(points, n), recorded);
}

double condition_number(const Matrix<Complex>& a, Complex w, const Vector<Complex>& v) {
  return reference::condition_number(a, {w, v});
}

std::pair<Complex, Vector<Complex>> newton_step(const Matrix<Complex>& a, Complex w,
                                                const Vector<Complex>& v) {
  const Pair next = reference::newton_step(a, {w, v});
  return {next.value, next.vector};
}

}  // namespace
}  // namespace homotopy_eig::bindings

PYBIND11_MODULE(_reference, module, pybind11::mod_gil_not_used()) {
  namespace bindings = homotopy_eig::bindings;
  using Released = pybind11::call_guard<pybind11::gil_scoped_release>;
  module.def("condition_number", &bindings::condition_number, Released());
  module.def("newton_step", &bindings::newton_step, Released());
  module.def("follow_all", &bindings::follow_all);
}
