// What a solve gives beside the caller's storage.
#pragma once

#include "homotopy_eig/problem.hpp"
#include "homotopy_eig/result.hpp"

namespace homotopy_eig {

struct Report {
  Status status = Status::kSolved;
  int rounds = 1;
  std::int64_t steps = 0;
  Matrix<Complex> basis = {};  // of the certificate; empty where it is the eigenvectors
  Stop stopped = Stop::kGoal;
  Index short_count = 0;
  Range columns = {};  // those that are written, if not all
  std::vector<Status> remarks = {};

  [[nodiscard]] Range written(Index n) const { return columns.size() > 0 ? columns : Range{0, n}; }
};

// Writes what `out` has room for. The values beside a window are infinite, and have no label.
inline Report report_of(Result result, const Output& out, Index n) {
  if (!result.is_written()) return {result.status};
  const Range columns{result.first, result.first + result.eigenvalues.size()};
  for (Index j = 0; columns.size() < n && j < n; ++j) {
    out.values[j] = j < columns.begin ? -kInfinity : kInfinity;
    if (out.cluster != nullptr) out.cluster[j] = -1;
  }
  out.at(0, n, columns.begin).store(result);
  if (out.eigenvalue_radius == nullptr) result.certificate.basis.resize(0, 0);
  return {result.status,  result.rounds,      result.steps, std::move(result.certificate.basis),
          result.stopped, result.short_count, columns};
}

// Room for the parts that a request asks for.
inline Result blank_result(Index n, const Request& request) {
  Result result;
  result.eigenvalues.resize(n);
  if (request.vectors) result.eigenvectors.resize(n, n);
  if (request.left) result.left_eigenvectors.resize(n, n);
  if (request.certify) result.certificate = Certificate(n);
  return result;
}

inline void take_report(Result& result, Report report) {
  result.status = report.status;
  result.rounds = report.rounds;
  result.steps = report.steps;
  result.stopped = report.stopped;
  result.short_count = report.short_count;
  result.certificate.basis = std::move(report.basis);
}

}  // namespace homotopy_eig
