// Walks all segments of a path at once, and cuts each step until it is proved. The inner points
// that a round of cuts needs are solved together. A segment on which values touch is given up.
#pragma once

#include <map>
#include <memory>

#include "homotopy_eig/track/step.hpp"

namespace homotopy_eig::track {

template <class Scalar>
using Frames = std::vector<std::shared_ptr<Frame<Scalar>>>;

template <class Scalar>
struct Path {
  Index segments = 0;
  Noise noise;
  double reach = 1;     // of a step from a meeting, in segments
  Index most_cuts = 0;  // of one segment
  Indices skipped;      // segments not to try, in ascending order
  // Any thread may call these three. A segment that has bends is not cut.
  std::function<Sides<Scalar>(Index)> point;
  std::function<void(Index, Frame<Scalar>&)> load;  // the values and vectors of a sample
  std::function<std::vector<Sides<Scalar>>(Index)> bends;
  // Gives each frame the values and vectors of its point.
  std::function<void(const Frames<Scalar>&)> solve;
};

struct Segment {
  bool is_proved = true;
  Index cuts = 0;
  std::map<double, Step> steps;  // by the s at which they start
};

namespace detail {

template <class Scalar>
class Walk {
 public:
  Walk(const Path<Scalar>& path, Team& team) : path_(path), team_(team), segments_(path.segments) {}

  std::vector<Segment> run() {
    try_whole_segments();
    while (!failed_.empty()) cut_and_retry();
    return std::move(segments_);
  }

 private:
  struct Piece {
    Index segment = 0;
    double from = 0;
    double to = 1;
    int depth = 0;
    std::shared_ptr<Frame<Scalar>> left;
    std::shared_ptr<Frame<Scalar>> right;
    Attempt attempt;
    bool is_hopeless = false;
  };

  // A task takes this many segments in a row, and shares the frames between them.
  static constexpr Index kRun = 8;
  // The inner points of a round have about this many entries.
  static constexpr Index kRoundEntries = Index{1} << 19;
  static constexpr double kShortestStep = 0x1p-40;
  // The steps needed grow like 1 / sqrt(gap). Values that stay this close are better tied together.
  static constexpr double kAffordableGap = 1e-6;
  // Beyond this depth every third cut is in the middle: aimed ones can shave off slivers for ever.
  static constexpr int kTrustedCuts = 8;

  [[nodiscard]] double flops(Index steps) const {
    const Index n = path_.noise.a.rows();
    return static_cast<double>(steps) * (10 * product_flops<Scalar>(n, n, n) + 2e4);
  }

  void attempt(Piece& piece, std::span<const Sides<Scalar>> bends) {
    const double length = piece.to - piece.from;
    piece.is_hopeless = piece.is_hopeless || !piece.left->is_simple || !piece.right->is_simple;
    if (!piece.is_hopeless) {
      piece.attempt =
          try_step(*piece.left, *piece.right, path_.noise, path_.reach / length, bends, team_);
      piece.is_hopeless = !bends.empty() || length < kShortestStep ||
                          piece.attempt.gap < kAffordableGap * square(length);
    }
    if (piece.attempt.step || piece.is_hopeless) piece.left = piece.right = nullptr;
  }

  void record(std::vector<Piece>& pieces) {
    for (Piece& piece : pieces) {
      Segment& segment = segments_[piece.segment];
      if (piece.attempt.step) {
        segment.steps.emplace(piece.from, std::move(*piece.attempt.step));
      } else if (piece.is_hopeless || ++segment.cuts > path_.most_cuts) {
        segment.is_proved = false;
      } else {
        failed_.push_back(std::move(piece));
      }
    }
  }

  void try_whole_segments() {
    std::vector<Piece> pieces(path_.segments);
    team_.for_each(ceil_div(path_.segments, kRun), flops(path_.segments), [&](Index run) {
      std::shared_ptr<Frame<Scalar>> previous;
      for (Index k = run * kRun; k <= std::min((run + 1) * kRun, path_.segments); ++k) {
        const auto frame = std::make_shared<Frame<Scalar>>();
        frame->point = path_.point(k);
        path_.load(k, *frame);
        complete(*frame, path_.noise, team_);
        if (previous) {
          pieces[k - 1] = {k - 1, 0, 1, 0, previous, frame};
          pieces[k - 1].is_hopeless = std::ranges::binary_search(path_.skipped, k - 1);
          attempt(pieces[k - 1], path_.bends(k - 1));
        }
        previous = frame;
      }
    });
    record(pieces);
  }

  // At the exact point s of the exact segment, to within the noise.
  [[nodiscard]] std::shared_ptr<Frame<Scalar>> between(Index segment, double s) const {
    const Sides<Scalar> first = path_.point(segment);
    const Sides<Scalar> last = path_.point(segment + 1);
    auto frame = std::make_shared<Frame<Scalar>>();
    frame->point = {first.a + s * (last.a - first.a), first.b + s * (last.b - first.b)};
    return frame;
  }

  // Takes the latest failures first, which keeps few frames alive.
  void cut_and_retry() {
    std::vector<Piece> halves;
    Frames<Scalar> inner;
    const Index most = ceil_div(kRoundEntries, path_.noise.a.size());
    for (; !failed_.empty() && length(inner) < most; failed_.pop_back()) {
      const Piece& piece = failed_.back();
      if (!segments_[piece.segment].is_proved) continue;
      const bool must_halve = piece.depth > kTrustedCuts && piece.depth % 3 == 0;
      const double aimed = piece.attempt.cut;
      const double cut = must_halve || !(aimed > 0 && aimed < 1) ? 0.5 : aimed;
      const double s = std::clamp(piece.from + cut * (piece.to - piece.from),
                                  piece.from + kShortestStep / 4, piece.to - kShortestStep / 4);
      inner.push_back(between(piece.segment, s));
      halves.push_back({piece.segment, piece.from, s, piece.depth + 1, piece.left, inner.back()});
      halves.push_back({piece.segment, s, piece.to, piece.depth + 1, inner.back(), piece.right});
    }
    if (inner.empty()) return;
    path_.solve(inner);
    team_.for_each(length(inner), flops(length(halves)), [&](Index k) {
      complete(*inner[k], path_.noise, team_);
      attempt(halves[2 * k], {});
      attempt(halves[2 * k + 1], {});
    });
    record(halves);
  }

  const Path<Scalar>& path_;
  Team& team_;
  std::vector<Segment> segments_;
  std::vector<Piece> failed_;
};

}  // namespace detail

template <class Scalar>
std::vector<Segment> walk(const Path<Scalar>& path, Team& team) {
  const FloatEnvironment environment;
  return detail::Walk<Scalar>(path, team).run();
}

}  // namespace homotopy_eig::track
