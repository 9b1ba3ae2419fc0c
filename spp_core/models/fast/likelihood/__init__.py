"""The intensity that a state gives each pair, its likelihood, and the latent events behind it."""
