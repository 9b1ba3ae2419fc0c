"""The Stochastic Patching Process as a prior on arrays of any number of dimensions."""
