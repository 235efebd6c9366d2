"""The thresholds of the sparse solver. They decide its speed and success, and no bound's truth."""

# The goal: a radius of so much of its value, or of a typical row of K where the value is near 0.
RELATIVE_GOAL, ABSOLUTE_GOAL = 1e-6, 1e-10
# Nor will a radius do that exceeds this share of all values found, unless they are all about 0.
LOOSEST_GOAL = 1e-4
# Assembly leaves a matrix unsymmetric by up to so many units in the last place of its rows.
ASYMMETRY = 64

# Pairs beyond those wanted, which show where the next gap is.
SPARE_PAIRS = 3
# The least size of ARPACK's basis, as in SciPy.
LEAST_BASIS = 20
# Restarts of one inverted search. A good shift needs about five, and a bad one is not worth more.
RESTARTS = 40
# Lanczos steps that judge a shift: they find the edge of a dense spectrum within about 1%.
PROBE_STEPS = 14
# A shift is too far if three Ritz values lie within this ratio of their distances from it.
CROWDED = 1.25
# It then keeps this share of its distance, which is several times the probe's error.
APPROACH = 1 / 16
# It is too near if one distance is this many times the one before: the others would lose digits.
# Mostly they do not, so that only later searches pay for new factors at the lower ratio.
LOPSIDED = 2.0**32, 2.0**16
# Enough approaches to cross all the digits of a double.
MOST_SHIFTS = 14
# The backward error above which a solve needs factors with row exchanges.
STABLE_SOLVE = 2.0**-40
# Backward errors of a pair: good enough, worth keeping, and worth polishing.
POLISHED, CONVERGED, PROMISING = 2.0**-48, 2.0**-34, 2.0**-16
# A residual of this share of its value leaves a radius near the square of that.
STIFF = 2.0**-26
# Steps of inverse iteration on a block. Each gains many digits, or else none.
BLOCK_STEPS = 3

# A count errs by about so many roundings of a row, unless its pivots grow.
COUNT_ROUNDINGS = 2.0**7
# Factorisations for one count. Each takes its margin from the error of the last.
COUNT_TRIES = 3
# A fence passes over a gap that is narrower than this share of the widest one in reach.
NARROW_GAP = 2.0**-6
# Resolutions beside a lone cluster for its fence: about the root of the rounding error, since
# pivots may grow as the inverse of that distance.
OPEN_GAP = 2.0**26
# Searches in a row that find nothing better, before the list is given up as unproved.
PATIENCE = 4
# The members of a multiple eigenvalue that are worth finding though they are not wanted.
UNWANTED_COPIES = 32
# The same, where growing pivots keep a count from coming near that eigenvalue.
MOST_COPIES = 1000
# A pair spoils its neighbours if its radius is this many times theirs.
SPOILING = 2.0**10
