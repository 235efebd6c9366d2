// The large templates are compiled once each, in files of their own, side by side.
#pragma once

#include "homotopy_eig/homotopy/hermitian/solve.hpp"
#include "homotopy_eig/homotopy/solve.hpp"

// NOLINTBEGIN(bugprone-macro-parentheses): the arguments are keywords and types
#define HOMOTOPY_EIG_SOLVERS(Prefix, Scalar)                                                   \
  Prefix std::optional<Solution<Scalar>> solve_general(const Matrix<Scalar>&, bool, Context&); \
  Prefix Solution<Scalar> solve_hermitian(const Matrix<Scalar>&, bool, Context&);              \
  Prefix std::optional<Solution<Scalar>> solve_vectors(                                        \
      const Matrix<Scalar>&, const Vector<Complex>&, Context&, const Indices&);

#define HOMOTOPY_EIG_ROUNDS(Prefix, Scalar) \
  Prefix Result solve_problem(const Problem<Scalar>&, const Request&, Earlier<Scalar>, Context&);

#define HOMOTOPY_EIG_STACKS(Prefix, Scalar)                                                      \
  Prefix Result solve_certified(const Problem<Scalar>&, const Request&, Context&);               \
  Prefix void solve_stack(const ProblemStack<Scalar>&, const Request&, const Output&, Report*,   \
                          Team&);                                                                \
  Prefix void certify_stack(const ProblemStack<Scalar>&, const Request&, const Output&, Report*, \
                            Team&);
// NOLINTEND(bugprone-macro-parentheses)
