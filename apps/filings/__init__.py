"""The yearly filings made from the periods: the fee declaration, ПЭК and greenhouse gases."""
