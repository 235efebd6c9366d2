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
};

// Writes what `out` has room for.
inline Report report_of(Result result, const Output& out) {
  if (!result.is_written()) return {result.status};
  out.store(result);
  if (out.eigenvalue_radius == nullptr) result.certificate.basis.resize(0, 0);
  return {result.status,  result.rounds,     result.steps, std::move(result.certificate.basis),
          result.stopped, result.short_count};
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
