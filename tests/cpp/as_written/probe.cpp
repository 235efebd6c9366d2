// Built once for each way of rewriting arithmetic. Prints what the library's check says.
#include <iostream>

#include "homotopy_eig/linalg/as_written.hpp"

int main() {
  try {
    homotopy_eig::require_arithmetic_as_written();
    std::cout << (homotopy_eig::kHasFma ? "accepted\n" : "accepted, with no FMA\n");
  } catch (const std::runtime_error& error) {
    std::cout << "refused: " << error.what() << '\n';
  }
}
