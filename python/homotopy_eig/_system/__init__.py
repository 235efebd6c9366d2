"""What the machine grants: threads, memory and a terminal.

**Threads.** `workers=-1` means every processor, and -2 all but one. The C++ core releases the
GIL, starts its own threads and ends them before it returns. Meanwhile it holds the BLAS at one
thread, unless the input is tiny. With MKL and with OpenBLAS on OpenMP that concerns only the
call's own threads; with the OpenBLAS of NumPy's and SciPy's wheels, the whole process. Calls
from several threads at once work, and so do calls after `fork`.

**Memory.** A problem of more than 100,000 entries raises `MemoryError` before any work if it
needs more than the least of these:

- The machine's memory less what the process holds. On Linux and Windows, also no more than is
  free in memory and swap.
- The limit of a Linux cgroup, of version 1 or 2, less the usage without cached files, in the
  process's group and each one above it.
- On Linux, `ulimit -v` or `ulimit -d` less what is mapped, and less 136 MiB for each thread's
  stack, heap and BLAS buffers. A call takes fewer threads if they would need over a quarter of
  the space.

OpenBLAS waits for ever for a buffer that `ulimit` denies. So the first call of any size takes 66
MiB of address space for those buffers, or raises `MemoryError`. A fork ends OpenBLAS's threads
in both processes, and the next call raises too if there is no room to start them again: 9 MiB a
thread in each library with the usual stack, and 33 MiB more for each thread beyond those that it
had when it loaded.
"""
