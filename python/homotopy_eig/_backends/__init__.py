"""The mathematics, twice behind one interface: the C++ core, and the same in NumPy."""
