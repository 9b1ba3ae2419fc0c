"""Run chains slice by slice on any executor: for `fit`, `compare` and the server alike."""
