"""Arrays, random draws, metrics and graph partitions; and the compiling of kernels."""
