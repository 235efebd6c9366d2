// The large templates are compiled once each, in files of their own, side by side.
#pragma once

#include "homotopy_eig/homotopy/hermitian/solve.hpp"
#include "homotopy_eig/homotopy/solve.hpp"

// NOLINTBEGIN(bugprone-macro-parentheses): the arguments are keywords and types
#define HOMOTOPY_EIG_SOLVERS(Prefix, Scalar)                                                  \
  Prefix std::optional<Solution<Scalar>> solve_general(const Matrix<Scalar>&, bool, Context&, \
                                                       NeedsVectors<Scalar>);                 \
  Prefix Solution<Scalar> solve_hermitian(const Matrix<Scalar>&, bool, Context&);             \
  Prefix std::optional<Solution<Scalar>> solve_vectors(                                       \
      const Matrix<Scalar>&, const Vector<Complex>&, Context&, const Indices&);

#define HOMOTOPY_EIG_ROUNDS(Prefix, Scalar)                                                \
  Prefix std::optional<Result> run_rounds(const Start<Scalar>&, const Facts&, const Goal&, \
                                          const Request&, bool, bool, Context&);           \
  Prefix bool repair_vectors(const Problem<Scalar>&, Result&, bool, Context&);

#define HOMOTOPY_EIG_PROOFS(Prefix, Scalar)                                                       \
  Prefix Enclosure<Scalar> enclose(const Frame<Scalar>&, const Eigenpairs<Scalar>&, Team&, Index, \
                                   Matrix<Scalar>*);                                              \
  Prefix Residual<Scalar> enclose_residual(const Operand<Scalar>&, const Operand<Scalar>*,        \
                                           const Eigenpairs<Scalar>&, Team&, bool);

#define HOMOTOPY_EIG_HERMITIAN(Prefix, Scalar)                                             \
  Prefix HermitianResult prove_hermitian(                                                  \
      const Coordinates<Scalar>&, const Facts&, const Eigenpairs<Scalar>&, const Request&, \
      const std::function<const Goal&()>&, Context&, const Window*);

#define HOMOTOPY_EIG_DEFINITE(Prefix, Scalar) \
  Prefix Result solve_definite(const Problem<Scalar>&, const Request&, Context&);

#define HOMOTOPY_EIG_LADDER(Prefix, Scalar) \
  Prefix Result solve_problem(const Problem<Scalar>&, Request, const GivenPairs*, Context&);

#define HOMOTOPY_EIG_STACKS(Prefix, Scalar)                                                      \
  Prefix void solve_stack(const ProblemStack<Scalar>&, const Request&, const Output&, Report*,   \
                          Team&);                                                                \
  Prefix void certify_stack(const ProblemStack<Scalar>&, const Request&, const Output&, Report*, \
                            Team&);
// NOLINTEND(bugprone-macro-parentheses)
