// A basis with a block, and its proof in doubles.
#pragma once

#include "homotopy_eig/basis/block_basis.hpp"
#include "homotopy_eig/publish/doubles.hpp"

namespace homotopy_eig {

template <class Scalar>
struct BlockProof {
  BlockProof(const Coordinates<Scalar>& c, const Facts& facts, BlockBasis<Scalar> found, bool left,
             Team& team)
      : basis(std::move(found)), proof(c, facts, basis.pairs, length(basis.doubtful), left, team) {}
  BlockProof(const BlockProof&) = delete;  // the proof refers to the basis
  BlockProof& operator=(const BlockProof&) = delete;

  // The doubtful pairs of the first pass come last, as they are.
  std::optional<Result> publish(const Eigenpairs<Scalar>& first, bool stable) {
    const Indices& chosen = basis.doubtful;
    return proof.publish(stable, proof.in_one_disc(first.values(chosen),
                                                   first.vectors(Eigen::indexing::all, chosen)));
  }

  BlockBasis<Scalar> basis;
  DoubleProof<Scalar> proof;
};

}  // namespace homotopy_eig
