"""The network, its times, and its split into what a fit may see and what scores it."""
