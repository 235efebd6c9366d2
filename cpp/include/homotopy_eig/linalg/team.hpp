// The threads of one call. They start when first needed and end with the call, so no thread
// outlives it, callers on several threads share nothing, and fork is safe.
#pragma once

#include <atomic>
#include <chrono>
#include <condition_variable>
#include <exception>
#include <functional>
#include <mutex>
#include <system_error>
#include <thread>
#include <utility>
#include <vector>

#include "homotopy_eig/linalg/float_environment.hpp"
#include "homotopy_eig/linalg/types.hpp"

namespace homotopy_eig {

// Each thread that a Team starts calls these with 1. They are for a BLAS that keeps a number of
// threads for each caller, as MKL and OpenMP do. Fill the list before the first call.
inline std::vector<void (*)(int)> blas_thread_setters;

// Products with strips this wide run at nearly full speed, and need little work space.
inline Index strip_width(Index n) { return n < 1000 ? 256 : 384; }

class Team {
 public:
  // `poll` runs on the constructing thread about every 50 ms of work. It stops the work by
  // throwing.
  explicit Team(int workers = 1, std::function<void()> poll = {})
      : size_(std::max(workers, 1)), poll_(std::move(poll)) {}
  Team(const Team&) = delete;
  Team& operator=(const Team&) = delete;

  ~Team() {
    if (threads_.empty()) return;
    stopping_ = true;
    wake();
    for (std::thread& thread : threads_) thread.join();
  }

  [[nodiscard]] Index size() const { return size_; }

  // Runs task(0), ..., task(count - 1), which together cost about `flops`. A call from within a
  // task runs on that task's thread.
  template <class Task>
  void for_each(Index count, double flops, const Task& task) {
    if (size_ > 1 && count > 1 && !busy_ &&
        flops >= (threads_.empty() ? kFlopsToStart : kFlopsToShare)) {
      share(count, std::cref(task));
      return;
    }
    for (Index i = 0; i < count; ++i) {
      if (flops >= kFlopsToShare) check_interrupt();
      task(i);
    }
  }

  // Cuts [0, count) into one range for each thread, or more if that keeps each task short.
  template <class Task>
  void for_ranges(Index count, double flops, const Task& task) {
    const Index rounds =
        1 + static_cast<Index>(flops / (kFlopsPerTask * static_cast<double>(size_)));
    for_pieces(count, flops < kFlopsToShare ? 1 : size_ * rounds, flops, task);
  }

  // The same for products, which run at full speed only on wide ranges. Each is about as wide as
  // `widest` allows, so a task must call check_interrupt() now and then.
  template <class Task>
  void for_wide_ranges(Index count, Index widest, double flops, const Task& task) {
    const Index threads = flops < kFlopsToShare ? 1 : size_;
    for_pieces(count, threads * ceil_div(count, threads * widest), flops, task);
  }

  // Throws if the work is to stop.
  void check_interrupt() {
    if (failed_.load(std::memory_order_relaxed)) throw Abandoned{};
    if (!poll_ || std::this_thread::get_id() != owner_) return;
    const Clock::time_point now = Clock::now();
    if (now < next_poll_) return;
    const bool first_call = next_poll_ == Clock::time_point{};
    next_poll_ = now + kPollInterval;
    if (!first_call) poll_();
  }

 private:
  using Clock = std::chrono::steady_clock;
  struct Abandoned : std::exception {};

  static constexpr double kFlopsToStart = 1e6;  // starting a thread takes about 50 us
  static constexpr double kFlopsToShare = 1e5;  // handing over a task takes about 1 us
  static constexpr double kFlopsPerTask = 4e9;  // a fraction of a second, so Ctrl-C is seen soon
  static constexpr std::chrono::milliseconds kPollInterval{50};
  static constexpr std::chrono::milliseconds kSpinTime{2};  // outlasts most serial stretches

  template <class Task>
  void for_pieces(Index count, Index pieces, double flops, const Task& task) {
    constexpr Index kAlignment = 8;
    if (count == 0) return;
    const Index width = ceil_div(count, pieces * kAlignment) * kAlignment;
    for_each(ceil_div(count, width), flops,
             [&](Index i) { task(Range{i * width, std::min(count, (i + 1) * width)}); });
  }

  void share(Index count, std::function<void(Index)> task) {
    start_threads();
    task_ = std::move(task);
    count_ = count;
    busy_ = true;
    finished_ = 0;
    unclaimed_ = count;
    if (sleepers_ > 0) wake();
    while (run_one()) {
    }
    while (finished_ < count) {
      guarded([&] { check_interrupt(); });
      std::this_thread::yield();
    }
    busy_ = false;
    if (failed_.exchange(false)) std::rethrow_exception(std::exchange(error_, nullptr));
  }

  void start_threads() {
    try {
      while (length(threads_) + 1 < size_) threads_.emplace_back([this] { serve(); });
    } catch (const std::system_error&) {
      return;  // The system grants no more threads: those that run take all the tasks.
    }
  }

  // A claimed task keeps share() from returning, so task_ and count_ are stable while it runs.
  bool run_one() {
    Index left = unclaimed_;
    while (left > 0 && !unclaimed_.compare_exchange_weak(left, left - 1)) {
    }
    if (left == 0) return false;
    guarded([&] {
      check_interrupt();
      task_(count_ - left);
    });
    ++finished_;
    return true;
  }

  template <class Action>
  void guarded(const Action& action) {
    if (failed_) return;
    try {
      action();
    } catch (...) {
      const std::scoped_lock lock(mutex_);
      if (!failed_.exchange(true)) error_ = std::current_exception();
    }
  }

  void serve() {
    for (const auto set_threads : blas_thread_setters) set_threads(1);
    const FloatEnvironment environment;
    Clock::time_point idle_since = Clock::now();
    while (!stopping_) {
      if (run_one()) {
        idle_since = Clock::now();
      } else if (Clock::now() - idle_since < kSpinTime) {
        std::this_thread::yield();
      } else {
        std::unique_lock lock(mutex_);
        ++sleepers_;
        wakeup_.wait(lock, [&] { return stopping_ || unclaimed_ > 0; });
        --sleepers_;
        idle_since = Clock::now();
      }
    }
  }

  void wake() {
    const std::scoped_lock lock(mutex_);
    wakeup_.notify_all();
  }

  Index size_;
  std::function<void()> poll_;
  std::thread::id owner_ = std::this_thread::get_id();
  Clock::time_point next_poll_;
  std::vector<std::thread> threads_;
  std::function<void(Index)> task_;
  Index count_ = 0;
  bool busy_ = false;
  std::exception_ptr error_;
  std::atomic<Index> unclaimed_ = 0;
  std::atomic<Index> finished_ = 0;
  std::atomic<int> sleepers_ = 0;
  std::atomic<bool> failed_ = false;
  std::atomic<bool> stopping_ = false;
  std::mutex mutex_;
  std::condition_variable wakeup_;
};

}  // namespace homotopy_eig
