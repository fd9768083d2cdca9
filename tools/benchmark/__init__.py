"""Measures mlirexpr against the other Expr filters, in one process and one run. Start it with `cargo xtask bench`.

Machines differ and are noisy, so only the ratios within a run mean anything.
"""
