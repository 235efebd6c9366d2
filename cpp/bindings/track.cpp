// The steps of `track` on NumPy stacks. _track/runs.py says what the arguments are.
#include "track.hpp"

#include <cstring>

#include "bindings.hpp"
#include "homotopy_eig/track/runs.hpp"

namespace homotopy_eig::bindings {
namespace {

using track::Sides;

// An array of shape (m, rows, columns) with any strides, or None. Reading it needs no GIL.
template <class Scalar>
class Matrices {
 public:
  explicit Matrices(const py::handle& given) {
    if (given.is_none()) return;
    if (!py::isinstance<py::array_t<Scalar>>(given))
      throw py::type_error("a stack of another type");
    owner_ = py::reinterpret_borrow<py::array>(given);
    data_ = static_cast<const char*>(owner_.data());
    for (int axis = 0; axis < 3; ++axis) {
      shape_[axis] = owner_.shape(axis);
      strides_[axis] = owner_.strides(axis);
    }
  }

  [[nodiscard]] Index size() const { return shape_[0]; }

  Matrix<Scalar> operator[](Index k) const {
    Matrix<Scalar> x(shape_[1], shape_[2]);
    for (Index j = 0; j < x.cols(); ++j) {
      const char* column = data_ + k * strides_[0] + j * strides_[2];
      for (Index i = 0; i < x.rows(); ++i)
        std::memcpy(&x(i, j), column + i * strides_[1], sizeof(Scalar));
    }
    return x;
  }

 private:
  py::array owner_;
  const char* data_ = nullptr;
  std::array<Index, 3> shape_{};
  std::array<Index, 3> strides_{};
};

// A stack of the matrices item(0), item(1), ..., or None if they are empty.
template <class Scalar, class Item>
py::object to_stack(Index count, const Item& item) {
  const Index n = item(0).rows();
  if (n == 0) return py::none();
  constexpr Index kSize = sizeof(Scalar);
  py::array_t<Scalar> stack({count, n, n}, {n * n * kSize, kSize, n * kSize});
  for (Index k = 0; k < count; ++k) std::copy_n(item(k).data(), n * n, stack.mutable_data(k));
  return stack;
}

// Each side is None, or a stack of its peak and its error.
track::Noise noise_of(const py::tuple& sides) {
  const auto one = [](const Matrices<double>& x) { return track::noise_of(x[0], x[1]); };
  return {one(Matrices<double>(sides[0])), one(Matrices<double>(sides[1]))};
}

// From (values (m, n, 1), vectors (m, n, n)).
struct Solutions {
  Matrices<Complex> values;
  Matrices<Complex> vectors;

  explicit Solutions(const py::tuple& given) : values(given[0]), vectors(given[1]) {}

  template <class Scalar>
  void load(Index k, track::Frame<Scalar>& frame) const {
    frame.values = values[k];
    frame.vectors = vectors[k];
  }
};

// Returns (is_proved, order, phases, [(segment, first, second, from, to, place)]).
template <class Scalar>
py::tuple walk(const py::tuple& stacks, const py::tuple& sizes, const py::tuple& solved,
               const py::tuple& bends, const py::list& skipped, const py::function& solve,
               double reach, Index most_cuts, int workers) {
  const FloatEnvironment environment;
  const Matrices<Scalar> a(stacks[0]);
  const Matrices<Scalar> b(stacks[1]);
  const Matrices<Scalar> bend_a(bends[0]);  // equally many for each segment, and 0 where straight
  const Matrices<Scalar> bend_b(bends[1]);
  const Solutions solutions(solved);
  track::Path<Scalar> path{a.size() - 1, noise_of(sizes), reach, most_cuts};
  for (const py::handle k : skipped) path.skipped.push_back(k.cast<Index>());
  path.point = [&](Index k) { return Sides<Scalar>{a[k], b[k]}; };
  path.load = [&](Index k, track::Frame<Scalar>& frame) { solutions.load(k, frame); };
  path.bends = [&](Index segment) {
    const Index count = bend_a.size() / path.segments;
    std::vector<Sides<Scalar>> found;
    for (Index k = segment * count; k < (segment + 1) * count; ++k) {
      Sides<Scalar> bend{bend_a[k], bend_b[k]};
      if ((parts(bend.a) != 0).any() || (parts(bend.b) != 0).any())
        found.push_back(std::move(bend));
    }
    return found;
  };
  path.solve = [&](const track::Frames<Scalar>& frames) {
    const py::gil_scoped_acquire gil;
    const auto side = [&](Matrix<Scalar> Sides<Scalar>::* which) {
      return to_stack<Scalar>(length(frames),
                              [&](Index k) -> auto& { return frames[k]->point.*which; });
    };
    const Solutions inner{py::tuple(solve(side(&Sides<Scalar>::a), side(&Sides<Scalar>::b)))};
    for (Index k = 0; k < length(frames); ++k) inner.load(k, *frames[k]);
  };

  std::vector<track::Segment> segments;
  {
    const py::gil_scoped_release released;
    Team team(workers, poll_signals);
    segments = track::walk(path, team);
  }
  const Index n = path.noise.a.rows();
  py::array_t<std::int64_t> order({a.size(), n});
  py::array_t<Complex> phases({a.size(), n});
  track::Runs runs{{order.mutable_data(), n, a.size()}, {phases.mutable_data(), n, a.size()}};
  py::list meetings;
  for (const track::Meeting& x : track::chain(segments, runs))
    meetings.append(py::make_tuple(x.segment, x.first, x.second, x.from, x.to, x.place));
  py::array_t<bool> is_proved(path.segments);
  for (Index k = 0; k < path.segments; ++k) is_proved.mutable_at(k) = segments[k].is_proved;
  return py::make_tuple(is_proved, order, phases, meetings);
}

// The proof of one step, for the tests. `ends` has stacks of two for A, B, V, the adjoint of Y and
// D, in packed form. Returns (a stack of the majorants, whether all groups are isolated), or None.
template <class Scalar>
py::object prove_step(const py::tuple& ends, const py::tuple& sizes, Index pairs,
                      const py::list& mates) {
  const FloatEnvironment environment;
  std::array<Sides<Scalar>, 2> points;
  std::array<track::End<Scalar>, 2> x;
  for (Index k = 0; k < 2; ++k) {
    const auto part = [&](int index) { return Matrices<Scalar>(ends[index])[k]; };
    points[k] = {part(0), part(1)};
    x[k] = {&points[k], part(2), part(3), Matrices<Complex>(ends[4])[k]};
  }
  Indices mate;
  Indices coupled;
  for (const py::handle other : mates) {
    if (other.cast<Index>() != length(mate)) coupled.push_back(length(mate));
    mate.push_back(other.cast<Index>());
  }
  Team team;
  const auto bounds = bound_step(x[0], x[1], {length(mate), pairs}, coupled, noise_of(sizes), team);
  if (!bounds) return py::none();
  const std::array all{bounds->defect, bounds->start, bounds->end, bounds->bow};
  return py::make_tuple(
      to_stack<double>(4, [&](Index k) -> auto& { return all[k]; }),
      !find_unisolated(*bounds, track::clearances(x[0].diagonal, x[1].diagonal, mate)));
}

}  // namespace

void define_track(py::module_& module) {
  py::module_ part = module.def_submodule("track");
  part.def("walk_real", &walk<double>);
  part.def("walk_complex", &walk<Complex>);
  part.def("prove_step_real", &prove_step<double>);
  part.def("prove_step_complex", &prove_step<Complex>);
}

}  // namespace homotopy_eig::bindings
