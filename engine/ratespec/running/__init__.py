"""Running plans on a market: execution, history, published values and the trail."""
