"""One quota for next year: the catch options, and the rules behind them tried in closed loop."""
