// The last step of a solve whose result is to have single precision.
#pragma once

#include "homotopy_eig/driver/report.hpp"
#include "homotopy_eig/publish/single.hpp"

namespace homotopy_eig {

// The solve has had a quarter of the tolerances, and the rounding gets the rest. Only the ends of
// the range need more. `scale` is |A|_F, over |B|_F for a pencil.
inline void finish_in_single(const Request& request, const Output& whole, Index n,
                             double least_norm, double scale, Report& report,
                             std::vector<ValueDisc>& work) {
  constexpr double kShares = 4;
  if (report.status > Status::kWide) return;
  const Range columns = report.written(n);
  const Output out = whole.at(0, n, columns.begin);
  Vector<Complex> before;
  if (request.rtol) before = Eigen::Map<Vector<Complex>>(out.values, columns.size());
  Complex* basis = report.basis.size() > 0 ? report.basis.data() : nullptr;
  round_to_single(out, n, columns.size(), basis, least_norm, work);
  if (!request.rtol) return;
  for (const Complex w : before)
    scale = std::isinf(w.real()) ? scale : std::fmax(scale, std::abs(w));
  const double atol = request.atol.value_or(*request.rtol * kEpsilon * scale);
  for (Index j = 0; j < before.size(); ++j) {
    const double share = std::max(*request.rtol * std::abs(before[j]), atol);
    const bool is_lost = out.eigenvalue_radius != nullptr
                             ? work[j].radius <= share && out.eigenvalue_radius[j] > kShares * share
                             : std::abs(out.values[j] - before[j]) > (kShares - 1) * share;
    if (!is_lost) continue;
    report.stopped = std::max(report.stopped, Stop::kInput);
    return report.remarks.push_back(Status::kOutOfRange);
  }
}

}  // namespace homotopy_eig
