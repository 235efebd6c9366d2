// Run by instruction_sets.cmake on the machine that builds.
#include <cstdio>

#include "../cpp/bindings/instruction_sets.hpp"

int main() { std::fputs(homotopy_eig::bindings::instruction_sets(), stdout); }
