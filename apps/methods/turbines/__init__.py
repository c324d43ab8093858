"""РД 51-166-92: nitrogen oxides and carbon monoxide of gas-turbine compressor units."""
