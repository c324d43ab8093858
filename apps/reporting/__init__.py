"""Reporting periods: actual emissions against the norms, form 2-ТП and the fee."""
