// Scopes that set the calling thread's floating-point mode and put the old one back.
#pragma once

#if defined(__SSE2__)
#include <xmmintrin.h>
#else
#include <cfenv>
#endif

namespace homotopy_eig {

// Round to nearest, with no traps. The proofs need gradual underflow. The recurrences of the solver
// flush to zero instead, because subnormal operands are a hundred times slower.
class FloatEnvironment {
 public:
  enum class Underflow : bool { kGradual, kFlush };

#if defined(__SSE2__)
  explicit FloatEnvironment(Underflow underflow = Underflow::kGradual) : saved_(_mm_getcsr()) {
    constexpr unsigned kDefault = 0x1F80;
    constexpr unsigned kFlushBit = 0x8000;
    _mm_setcsr(underflow == Underflow::kFlush ? kDefault | kFlushBit : kDefault);
  }
  ~FloatEnvironment() { _mm_setcsr(saved_); }
#else
  explicit FloatEnvironment(Underflow = Underflow::kGradual) {
    std::fegetenv(&saved_);
    std::fesetenv(FE_DFL_ENV);
  }
  ~FloatEnvironment() { std::fesetenv(&saved_); }
#endif

  FloatEnvironment(const FloatEnvironment&) = delete;
  FloatEnvironment& operator=(const FloatEnvironment&) = delete;

 private:
#if defined(__SSE2__)
  unsigned saved_;
#else
  std::fenv_t saved_{};
#endif
};

}  // namespace homotopy_eig
