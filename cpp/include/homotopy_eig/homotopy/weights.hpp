// The weights of the homotopy at distinct nodes d:
//   w_j = det(d_j - H) / prod_{k != j} (d_j - d_k),
// for which det(z - H) = (1 + sum_j w_j / (z - d_j)) prod_k (z - d_k).
#pragma once

#include "homotopy_eig/homotopy/context.hpp"
#include "homotopy_eig/homotopy/twofold_hyman.hpp"
#include "homotopy_eig/linalg/eigenpairs.hpp"

namespace homotopy_eig {

enum class Precision : bool { kWorking, kTwofold };

// Weights are cut off at 2^kLargestWeightExponent, so that their squares stay finite.
inline constexpr int kLargestWeightExponent = 200;

// prod_{k != j} (d_j - d_k) for the j of each lane, and the least |Re| + |Im| of a factor. Four
// factors stay within range if that is above 2^-220.
inline ScaledLanes product_of_differences(const Vector<Complex>& nodes, IntegerLanes own,
                                          Lanes& nearest) {
  const ComplexLanes d = gather(0, kLanes, [&](Index lane) { return nodes[own[lane]]; });
  const ComplexLanes one = broadcast(Complex(1));
  ScaledLanes product{one, IntegerLanes{}};
  Lanes least = broadcast(kInfinity);
  for (Index k = 0; k < nodes.size(); ++k) {
    const ComplexLanes difference = select(own == k, one, d - broadcast(nodes[k]));
    least = min(least, abs1(difference));
    product.mantissa = product.mantissa * difference;
    if (k % 4 == 3) product.normalise();
  }
  product.normalise();
  nearest = least;
  return product;
}

template <class Scalar>
class Weights {
 public:
  Weights(const HessenbergView<Scalar>& h, double norm) : h_(h), hyman_(h), norm_(norm) {
    for (Index i = 1; i < h.rows(); ++i) {
      subdiagonal_ *= std::real(h(i, i - 1));
      const int shift = exponent_above(subdiagonal_);
      subdiagonal_ = scaled(subdiagonal_, -shift);
      subdiagonal_exponent_ += shift;
    }
  }

  // The weights of the first `count` nodes, which it moves apart where they coincide with others.
  Vector<Complex> at(Vector<Complex>& nodes, Index count, Precision precision,
                     Context& context) const {
    const Indices chosen = representatives<Scalar>(nodes, count);
    const std::vector<ScaledLanes> products = denominators(nodes, chosen, context);
    Vector<Complex> weights(count);
    const auto node = [&](Index k) { return nodes[chosen[k]]; };
    const auto finish = [&](Index first, ScaledLanes p, const ComplexLanes* /*x*/ = nullptr) {
      p.normalise();
      const ScaledLanes& product = products[first / kLanes];
      const ComplexLanes ratio =
          p.mantissa * reciprocal(product.mantissa) * broadcast(subdiagonal_);
      for (Index lane = 0; lane < std::min(kLanes, length(chosen) - first); ++lane) {
        const Index j = chosen[first + lane];
        const std::int64_t exponent = std::clamp<std::int64_t>(
            p.exponent[lane] - product.exponent[lane] + subdiagonal_exponent_,
            std::int64_t{-2} * kLargestWeightExponent, kLargestWeightExponent);
        weights[j] = scaled(ratio[lane], static_cast<int>(exponent));
        if (leads_pair<Scalar>(nodes[j])) weights[j + 1] = std::conj(weights[j]);
      }
    };
    if (precision == Precision::kWorking) {
      hyman_.sweep(length(chosen), node, context.team, finish);
    } else {
      twofold_hyman_sweep<Scalar>(h_, length(chosen), node, context.team, finish);
    }
    return weights;
  }

  // Those of the chosen nodes, after moving them apart.
  std::vector<ScaledLanes> denominators(Vector<Complex>& nodes, const Indices& chosen,
                                        Context& context) const {
    std::vector<ScaledLanes> products(ceil_div(length(chosen), kLanes));
    if (!multiply_differences(nodes, chosen, products, context.team)) {
      separate(nodes, chosen, context);
      multiply_differences(nodes, chosen, products, context.team);
    }
    return products;
  }

  // log2 |det(z - H)|.
  double log_determinant(Complex z, Team& team) const {
    double result = 0;
    hyman_.sweep(
        1, [&](Index) { return z; }, team,
        [&](Index, ScaledLanes p, const ComplexLanes*) {
          result = std::log2(std::abs(p.mantissa[0] * subdiagonal_)) +
                   static_cast<double>(p.exponent[0] + subdiagonal_exponent_);
        });
    return result;
  }

 private:
  // Nodes closer than this count as one: an ulp, and for nodes near 0 a floor far below any ulp of
  // H.
  [[nodiscard]] double spacing(Complex node) const {
    return kEpsilon * std::max(largest_part(node), kEpsilon * norm_);
  }

  // Returns whether all the nodes are far enough apart.
  bool multiply_differences(const Vector<Complex>& nodes, const Indices& chosen,
                            std::vector<ScaledLanes>& products, Team& team) const {
    std::atomic<bool> distinct = true;
    const Index count = length(chosen);
    team.for_each(length(products), 40 * static_cast<double>(count * nodes.size()),
                  [&](Index pack) {
                    IntegerLanes own{};
                    Lanes least{};
                    for (Index lane = 0; lane < kLanes; ++lane) {
                      own[lane] = chosen[std::min(pack * kLanes + lane, count - 1)];
                      least[lane] = spacing(nodes[own[lane]]);
                    }
                    Lanes nearest{};
                    products[pack] = product_of_differences(nodes, own, nearest);
                    if (any(nearest < least)) distinct = false;
                  });
    return distinct;
  }

  // Moves nodes by a few ulps. Larger moves would leave the paths a long way back to a multiple
  // root.
  void separate(Vector<Complex>& nodes, const Indices& chosen, const Context& context) const {
    for (const Index i : chosen) {
      const bool pair = leads_pair<Scalar>(nodes[i]);
      const Complex origin = nodes[i];
      const double least = spacing(origin);
      const auto crowded = [&] {
        const auto difference = nodes.array() - nodes[i];
        return (difference.real().abs() + difference.imag().abs() < 1.25 * least).count() > 1;
      };
      double reach = 2 * least;
      for (Index attempt = 0; crowded(); ++attempt, reach *= 1.25) {
        Complex move(context.noise(i, 2 * attempt), context.noise(i, 2 * attempt + 1));
        if (kIsReal<Scalar>) move.imag(pair ? std::abs(move.imag()) : 0);
        nodes[i] = origin + reach * move;
        if (pair) nodes[i + 1] = std::conj(nodes[i]);
      }
    }
  }

  HessenbergView<Scalar> h_;
  Hyman<Scalar> hyman_;
  double norm_;
  double subdiagonal_ = 1;  // its product is subdiagonal_ 2^subdiagonal_exponent_
  std::int64_t subdiagonal_exponent_ = 0;
};

}  // namespace homotopy_eig
