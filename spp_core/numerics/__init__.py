"""Small kernels that any sampler may call. Every kernel cache is keyed on them too."""
