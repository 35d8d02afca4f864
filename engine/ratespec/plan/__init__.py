"""From a spec to a plan: checked operations, in the order they run."""
