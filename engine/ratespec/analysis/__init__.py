"""Small programs over results: explanations, comparisons, sweeps and studies."""
